use super::*;

fn file(dtype: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let fields = format!("{{'descr': {dtype}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let length = (fields.len() as u32).to_le_bytes();
    [b"\x93NUMPY\x02\x00", &length[..], fields.as_bytes(), data].concat()
}

#[test]
fn types_and_byte_orders_are_read() {
    let complex = [0.5f64, -0.25].map(f64::to_be_bytes);
    for (dtype, data, sample) in [
        ("'>c16'", complex.as_flattened(), [0.5, -0.25]),
        ("'<f4'", &0.5f32.to_le_bytes(), [0.5, 0.0]),
        ("'>i2'", &[0xc0, 0], [-0.5, 0.0]),
        ("'|u1'", &[192], [0.5, 0.0]),
    ] {
        let bytes = file(dtype, false, "(1L,)", data);
        assert_eq!(read("a.npy", &bytes, &Options::default()), [sample]);
    }
}

#[test]
fn the_shorter_axis_holds_the_channels_in_either_order() {
    let (interleaved, planar) = ([64, 32, 16, 8, 4, 2], [64, 16, 4, 32, 8, 2]);
    let skipping = Options { offset: 1, ..iq() };
    for (fortran, shape, data) in [
        (false, "(3, 2)", interleaved),
        (true, "(2, 3)", interleaved),
        (false, "(2, 3)", planar),
        (true, "(3, 2)", planar),
    ] {
        let bytes = file("'|i1'", fortran, shape, &data);
        let expected = [[0.125, 0.0625], [0.03125, 0.015625]];
        assert_eq!(read("a.npy", &bytes, &skipping), expected);
        assert_eq!(read("a.npy", &bytes, &channel(1))[0], [0.25, 0.0]);
    }
}

#[test]
fn rows_as_long_as_a_frame_follow_each_other() {
    let options = frames_of(1, 4, 1);
    let header = crate::npy::header("|i1", &[2, 4]);
    let samples = read(
        "a.npy",
        &[&header[..], &[0, 0, 0, 0, 64, 0, 0, 0]].concat(),
        &options,
    );
    assert_eq!((samples.len(), samples[4]), (8, [0.5, 0.0]));
}

#[test]
fn what_cannot_be_read_is_named() {
    for (dtype, shape, words) in [
        ("'|O'", "(1,)", "type `|O`"),
        ("'<f2'", "(1,)", "type `<f2`"),
        ("[('i', '<i2')]", "(1,)", "structured"),
        ("'<f8'", "(1000000000000,)", "claims 8000000000000 bytes"),
        ("'<f8'", "(4294967296, 4294967296)", "no file can hold"),
        ("'|i1'", "(2, 2, 2)", "the shape [2, 2, 2]"),
        ("'|i1'", "(0, 5)", "no samples"),
    ] {
        let bytes = file(dtype, false, shape, &[0; 8]);
        assert_refused("a.npy", &bytes, &Options::default(), words);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn damage_never_panics(damage in damage(), fortran: bool) {
        let bytes = file("'<f4'", fortran, "(12, 2)", &[60; 96]);
        assert_survives_damage("a.npy", &bytes, &damage, &iq());
    }
}

#[test]
fn a_second_array_in_the_file_is_noted() {
    let array = [crate::npy::header("|i1", &[1, 2]), vec![64, 32]].concat();
    let (samples, info) = read_real("a.npy", array.repeat(2), &Options::default());
    assert_eq!(samples, [0.5, 0.25]);
    assert_noted(&info, "The last 130 bytes");
}
