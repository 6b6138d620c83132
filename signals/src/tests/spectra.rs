use super::*;

fn read_frames_of(frame_size: usize, text: &str) -> (Vec<f64>, Info) {
    let options = frames_of(1, frame_size, 1);
    let (samples, info) = read_files(&[("a.csv", text.as_bytes())], &options).unwrap();
    (samples.iter().map(|[re, _]| *re).collect(), info)
}

#[test]
fn each_frame_is_sorted_and_what_cannot_follow_is_noted() {
    for (size, text, samples, note) in [
        (
            2,
            "frame,bin,re,im\n0,1,6,0\n0,0,5,0\n0,1,6,0\n",
            &[5.0, 6.0][..],
            "cyclic prefix",
        ),
        (
            4,
            "frame,bin,power\n0,0,9\n0,1,4\n0,2,1\n",
            &[9.0, 4.0, 1.0, 4.0],
            "no phase",
        ),
        (
            8,
            "frame;bin;re;im\n0;1;6;0\n0;0;5;0\n",
            &[5.0, 6.0],
            "2 bins, and `size` is 8",
        ),
        (
            2,
            "frame,bin,re,im\n1,2,6,0\n1,1,5,0\n",
            &[6.0, 5.0],
            "the file's order",
        ),
        (
            2,
            "frame,bin,re,im,shift\n0,1,6,0,3\n0,0,5,0,3\n1,1,8,0,1\n1,0,7,0,1\n",
            &[5.0, 6.0, 7.0, 8.0],
            "`shift` of 1 to 3",
        ),
    ] {
        let (read, info) = read_frames_of(size, text);
        assert_eq!(read, samples, "{text:?}");
        assert_noted(&info, note);
    }
}
