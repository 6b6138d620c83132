//! Moves the samples in front of a network round, by a number of places.

use pipefft_rtl::*;

use crate::stream::Sample;

bundle! {
    struct Place {
        source: Const<usize>,
        sample: Sample<Reg>,
    }
}

bundle! {
    /// Moves them by one power of two, or not.
    struct Shift {
        moves: Delay<bool>,
        place: Vec<Place>,
    }
}

/// Sample n comes out in place `n + distance`, a tick later for each bit of the distance.
#[derive(LogicBlock)]
pub struct Rotation {
    pub distance: In,
    pub samples: Vec<Sample<In>>,
    pub moved: Vec<Sample<Out>>,
    shift: Vec<Shift>,
}

impl Rotation {
    pub fn new(radix: usize, distance: Shape, sample: Sample<Shape>) -> Self {
        let shift = |bit: u32| {
            let place = |to: usize| Place {
                source: Const::new((to + radix - (1 << bit)) % radix),
                sample: sample.register(),
            };
            Shift {
                moves: Delay::flag(bit),
                place: (0..radix).map(place).collect(),
            }
        };
        Self {
            distance: In::new(distance).optional(),
            samples: many(radix, || sample.input()),
            moved: many(radix, || sample.output()),
            shift: (0..distance.bits).map(shift).collect(),
        }
    }
}

impl Logic for Rotation {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0_usize..self.moved.len() {
            self.moved[n].whole().next = self.samples[n].val();
        }
        for i in 0_usize..self.shift.len() {
            self.shift[i].moves.next = self.distance.val().get_bit(i);
            for n in 0_usize..self.moved.len() {
                if i == 0 {
                    self.shift[i].place[n].sample.whole().next = self.samples[n].val();
                    if self.shift[i].moves.val() {
                        self.shift[i].place[n].sample.whole().next =
                            self.samples[self.shift[i].place[n].source.index()].val();
                    }
                } else {
                    self.shift[i].place[n].sample.whole().next =
                        self.shift[i - 1].place[n].sample.val();
                    if self.shift[i].moves.val() {
                        self.shift[i].place[n].sample.whole().next = self.shift[i - 1].place
                            [self.shift[i].place[n].source.index()]
                        .sample
                        .val();
                    }
                }
                self.moved[n].whole().next = self.shift[i].place[n].sample.val();
            }
        }
    }
}
