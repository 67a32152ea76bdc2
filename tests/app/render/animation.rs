use super::picture::{Picture, TOP, WHITE, file};

#[test]
fn an_orbit_goes_once_round_and_keeps_the_model_in_the_picture() {
    let flags = "--show surface --target 0,0,1.5";
    let frames = Picture::frames("teapot", "--show surface --animate orbit --frames 8");
    assert_eq!(frames.len(), 8);
    for frame in &frames {
        assert!(frame.count(|pixel| pixel != WHITE) > 4000);
        assert!((0..200).all(|k| [
            frame.at(0, k),
            frame.at(199, k),
            frame.at(k, 0),
            frame.at(k, 199)
        ] == [WHITE; 4]));
    }
    let frames = Picture::frames(
        "sphere",
        &format!("{flags} --eye 9,0,1.5 --shading normals --animate orbit --frames 4"),
    );
    let quarter = Picture::of("sphere", &format!("{flags} --eye 0,9,1.5 --shading normals"));
    assert!(frames[1].difference(&quarter) < 0.05 && frames[0].difference(&quarter) > 1.0);
}

#[test]
fn each_frame_of_a_construction_is_the_still_picture_at_its_parameter() {
    let arch = file(r#"{"kind": "curve", "points": [[-1,-1], [0,1], [1,-1]]}"#);
    let frames = Picture::frames(
        &arch,
        &format!("--show surface --animate construction --frames 4 --transparent {TOP}"),
    );
    for (frame, t) in frames.iter().zip([0.5, 1.0, 0.5, 0.0]) {
        let still = Picture::of(
            &arch,
            &format!("--show surface,construction --at {t} --transparent {TOP}"),
        );
        assert!(frame.difference(&still) < 0.02, "{t}");
    }
}
