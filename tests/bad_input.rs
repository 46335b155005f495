//! Bad input is refused in memory in proportion to its size.

use gridsight::{OpacityMap, ParseMapError, TerrainMap};

/// The counter adds a list's old and new buffer together while the list grows.
#[track_caller]
fn check_refused(input_len: usize, times_the_input: u64, is_refused: impl FnOnce() -> bool) {
    let heap = allocation_counter::measure(|| assert!(is_refused(), "it was accepted"));
    assert!(heap.bytes_max <= times_the_input * input_len as u64, "{input_len} bytes: {heap:?}");
}

#[test]
fn a_text_with_a_bad_last_character() {
    let ragged = ".".repeat(32_768) + &"\n.".repeat(32_767) + "x";
    let blank = ".".to_owned() + &"\n".repeat(32_767) + ".x";
    for text in [ragged, blank] {
        let check = |read: &dyn Fn() -> Option<ParseMapError>| {
            let is_last_character =
                |error: ParseMapError| (error.line, error.column) == (32_768, 2);
            check_refused(text.len(), 16, || read().is_some_and(is_last_character));
        };
        let legend = |_, character| (character == '.').then_some(false);
        check(&|| text.parse::<OpacityMap>().err());
        check(&|| OpacityMap::from_text(&text, legend).err());
        check(&|| OpacityMap::from_text_exact(&text, '.', legend).err());
        check(&|| {
            let read = TerrainMap::from_text_exact(&text, '.', |map, tile, character| {
                map.set_haze(tile, 1);
                character == '.'
            });
            read.err()
        });
    }
}

#[cfg(feature = "serde")]
mod saves {
    use gridsight::{FogDelta, FogOfWar, Fov, Lighting, Memory, OpacityMap, TerrainMap};
    use serde::de::DeserializeOwned;

    use super::check_refused;

    const LEN: usize = 100_000;

    /// A postcard save: `start`, the length of a list, and an `element` so often that it ends too soon.
    fn cut_list(start: &[u8], element: &[u8]) -> Vec<u8> {
        [start, &postcard::to_allocvec(&LEN).unwrap(), &element.repeat(LEN - 1)].concat()
    }

    #[track_caller]
    fn check<T: DeserializeOwned>(save: &[u8], times_the_input: u64) {
        check_refused(save.len(), times_the_input, || postcard::from_bytes::<T>(save).is_err());
    }

    #[test]
    fn empty_slots() {
        let save = [cut_list(&[2], &[0, 0]), vec![0; 20]].concat();
        check::<FogOfWar>(&save, 10);
        check::<Lighting>(&save, 10);
    }

    /// Each list of each type, filled with the shortest elements that it can have.
    #[test]
    fn every_list() {
        let sight = [1, 0, 0, 0, 0, 1, 1, 0];
        let viewer = [&[0, 1, 0, 0][..], &sight, &[0]].concat();
        let light = [&[0, 1, 0, 0, 1][..], &sight, &[0, 0, 0, 0]].concat();
        let small_chunk = [&[0, 0, 128, 1][..], &[1; 128], &[0, 0]].concat();
        check::<FogOfWar>(&cut_list(&[2], &viewer), 16);
        check::<FogOfWar>(&cut_list(&[2, 0], &[0; 5]), 10);
        check::<FogOfWar>(&[&[2, 0, 100][..], &small_chunk.repeat(100), &[0]].concat(), 10);
        check::<Lighting>(&cut_list(&[2], &light), 16);
        check::<Memory<u8>>(&cut_list(&[1], &[0; 3]), 12);
        check::<Memory<u8>>(&cut_list(&[2], &[0; 4]), 10);
        check::<Memory<u64>>(&cut_list(&[2, 0], &[0]), 10);
        check::<Fov>(&cut_list(&[3], &[0; 4]), 10);
        check::<FogDelta>(&cut_list(&[3, 0, 0, 0], &[0; 4]), 10);
        check::<OpacityMap>(&cut_list(&[1, 0, 0, 0, 0], &[0]), 10);

        let opacity = postcard::to_allocvec(&OpacityMap::new(gridsight::Bounds::EMPTY)).unwrap();
        let after = |fields: &[u8]| [&[2][..], &opacity, fields].concat();
        check::<TerrainMap>(&cut_list(&after(&[]), &[0]), 10);
        check::<TerrainMap>(&cut_list(&after(&[0]), &[0, 0, 2, 0]), 10);
        check::<TerrainMap>(&cut_list(&after(&[0, 0, 0]), &[0]), 10);
        check::<TerrainMap>(&cut_list(&after(&[0, 0, 0, 0]), &[0, 0, 2, 0, 1]), 10);
        #[cfg(feature = "bevy")]
        {
            check::<gridsight::Spottable>(&cut_list(&[2], &[0; 4]), 10);
            check::<gridsight::Spottable>(&cut_list(&[2, 0], &[0]), 12);
            check::<gridsight::Alliances>(&cut_list(&[2], &[0; 2]), 12);
            check::<gridsight::Spottable>(&cut_list(&[3, 0, 0, 0], &[0; 9]), 10);

            let empty_fog = [&[0][..], &postcard::to_allocvec(&FogOfWar::new()).unwrap()].concat();
            let before_entities = [3, 0, 2, 0, 2, 0, 0, 0];
            check::<gridsight::FogSnapshot>(&cut_list(&[3], &empty_fog), 10);
            check::<gridsight::FogSnapshot>(&cut_list(&before_entities, &[0; 5]), 26);
            check::<gridsight::FogSnapshot>(
                &cut_list(&[&before_entities[..], &[0]].concat(), &[0; 20]),
                13,
            );
        }
    }

    #[test]
    fn a_memory_that_claims_endless_values_of_no_size() {
        let save = [&[2, 0][..], &postcard::to_allocvec(&usize::MAX).unwrap()].concat();
        check::<Memory<()>>(&save, 100);
    }
}
