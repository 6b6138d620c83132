//! Bad input ends with exit status 2 and a message that names the cause, and harms nothing.

use crate::support::scratch::Scratch;

#[test]
fn both_programs_offer_the_nearest_sizes() {
    let scratch = Scratch::new();
    let words = ["`size`", "512", "1024"];
    scratch.gen_verilog("--size 1000").refused(&words);
    scratch.pipefft("gen --size 1000").refused(&words);
    assert!(!scratch.path("out").exists());
}
