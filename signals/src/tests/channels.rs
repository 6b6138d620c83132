//! Several signals of one file, in turn.

use super::*;

fn array(shape: &[u64]) -> Vec<u8> {
    let count = shape.iter().product::<u64>() as u8;
    [crate::npy::header("|i1", shape), (0..count).collect()].concat()
}

fn numbers(name: &str, bytes: &[u8], options: &Options) -> Vec<f64> {
    read(name, bytes, options)
        .iter()
        .map(|[re, _]| re * 128.0)
        .collect()
}

#[test]
fn an_array_has_its_channels_first_or_last() {
    let (in_turn, apart) = ([0.0, 1.0, 2.0, 3.0], [0.0, 12.0, 1.0, 13.0]);
    for (shape, rows, start) in [
        (&[12, 2][..], 1, in_turn),
        (&[2, 12], 1, apart),
        (&[3, 4, 2], 1, in_turn),
        (&[3, 4, 2], 3, in_turn),
        (&[2, 3, 4], 3, apart),
        (&[24], 3, in_turn),
    ] {
        let given = numbers("a.npy", &array(shape), &frames_of(rows, 4, 2));
        assert_eq!((given.len(), &given[..4]), (24, &start[..]), "{shape:?}");
    }
}

#[test]
fn the_last_dimension_of_frames_may_hold_i_and_q() {
    let options = Options {
        iq: true,
        ..frames_of(3, 4, 1)
    };
    assert_eq!(
        read("a.npy", &array(&[3, 4, 2]), &options)[1],
        [2.0 / 128.0, 3.0 / 128.0]
    );
    assert_refused("a.npy", &array(&[3, 4, 2]), &frames_of(3, 4, 1), "--iq");
}

#[test]
fn some_of_more_channels_are_taken_only_when_asked_for() {
    let (file, options) = (array(&[5, 4]), frames_of(1, 8, 2));
    assert_refused(
        "a.npy",
        &file,
        &options,
        "--iq to take them in pairs, --channels 4",
    );
    let later = Options {
        channel: Some(1),
        offset: 3,
        ..options.clone()
    };
    assert_eq!(numbers("a.npy", &file, &later), [13.0, 14.0, 17.0, 18.0]);
    assert_eq!(
        numbers(
            "a.npy",
            &file,
            &Options {
                iq: true,
                ..options
            }
        )[..3],
        [0.0, 2.0, 4.0]
    );
}

#[test]
fn a_table_has_a_column_or_two_for_each_or_one_signal_for_all() {
    let options = frames_of(1, 8, 2);
    for (text, wanted) in [
        (
            "time,left,right\n0,7,3\n1,-2,4\n",
            [[7.0, 0.0], [3.0, 0.0], [-2.0, 0.0]],
        ),
        ("7,3,-2,1\n5,6,0,0\n", [[7.0, 3.0], [-2.0, 1.0], [5.0, 6.0]]),
        (
            "re,im\n7,3\n-2,1\n5,6\n",
            [[7.0, 3.0], [-2.0, 1.0], [5.0, 6.0]],
        ),
        ("7\n3\n-2\n", [[7.0, 0.0], [3.0, 0.0], [-2.0, 0.0]]),
    ] {
        assert_eq!(
            read("a.csv", text.as_bytes(), &options)[..3],
            wanted,
            "{text}"
        );
    }
    assert_refused(
        "a.csv",
        b"7,3,1\n2,4,9\n",
        &options,
        "3 columns of samples, but `channels` is 2",
    );
}

#[test]
fn the_columns_of_a_table_get_one_scale() {
    let (_, info) = read_files(&[("a.csv", b"1,0.25\n0,-0.5\n")], &frames_of(1, 8, 2)).unwrap();
    assert_eq!((info.is_in_words, info.length), (false, Some(4)));
}
