//! Control that all lanes share, on its way to each.

use pipefft_rtl::*;

use crate::target::Family;

/// A [`Repeater`](super::Repeater) for a word.
#[derive(LogicBlock)]
struct WordRepeater {
    label: Label,
    d: In,
    q: OutReg,
}

impl Logic for WordRepeater {
    #[hdl_gen]
    fn update(&mut self) {
        self.q.next = self.d.val();
    }
}

/// Gives `d` to every lane, some ticks later. Lanes lie far apart, so each has the last of those
/// registers to itself.
#[derive(LogicBlock)]
pub struct Fanout {
    pub d: In,
    pub of_lane: Vec<Out>,
    delayed: Delay,
    copy: Vec<WithReset<WordRepeater>>,
}

impl Fanout {
    pub fn new(family: &Family, shape: Shape, ticks: u32, lanes: usize) -> Self {
        let cell = family.fabric.repeater;
        let cell = cell.filter(|_| lanes > 1 && ticks > 0 && shape.bits > 0);
        let copy = |text| {
            WithReset::new(WordRepeater {
                label: Label::cell("repeater", &[("WIDTH", shape.bits.into())], text),
                d: In::new(shape),
                q: OutReg::new(shape).reset_to(0),
            })
        };
        Self {
            d: In::new(shape),
            of_lane: many(lanes, || Out::new(shape)),
            delayed: Delay::new(shape, ticks - u32::from(cell.is_some())),
            copy: cell.map_or(Vec::new(), |text| many(lanes, || copy(text))),
        }
    }
}

impl Logic for Fanout {
    #[hdl_gen]
    fn update(&mut self) {
        self.delayed.next = self.d.val();
        for i in 0_usize..self.of_lane.len() {
            self.of_lane[i].next = self.delayed.val();
        }
        for i in 0_usize..self.copy.len() {
            // They need no reset, whose wire would be the longest of all.
            self.copy[i].reset.next = false;
            self.copy[i].d.next = self.delayed.val();
            self.of_lane[i].next = self.copy[i].q.val();
        }
    }
}
