//! Any text is an error or a map no larger than its rows allow, whatever its line ends.
#![no_main]

use gridsight::{OpacityMap, Sight};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(map) = OpacityMap::from_text_exact(text, ' ', |_, character| Some(character == '#')) {
        let walls = map.bounds().tiles().filter(|&tile| map.is_opaque(tile));
        assert_eq!(walls.count(), text.matches('#').count());
    }
    match text.parse::<OpacityMap>() {
        Ok(map) => {
            assert!(map.bounds().area() <= (text.len() as u64).pow(2));
            assert!(Sight::new(20).fov(&map, (0, 0)).contains((0, 0)));
            if !text.contains('\r') {
                assert_eq!(text.replace('\n', "\r\n").parse(), Ok(map));
            }
        }
        Err(error) => assert!(!error.to_string().contains('\n')),
    }
});
