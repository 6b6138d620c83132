//! A tree of adders, with a register behind each.

use pipefft_rtl::*;

use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet, Sample};

bundle! {
    /// The sum of the terms `first` and `first + 1`. The odd one at the end of a level only waits.
    struct Sum {
        first: Const<usize>,
        is_alone: Const<bool>,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    lanes: Const<usize>,
    sum: Vec<Sum>,
    /// The lanes, and then the sums, level by level.
    term: Vec<Sample<Delay>>,
}

impl Hardware {
    pub fn new(site: &Site) -> Self {
        let (lanes, mut sum) = (site.input.lanes(), Vec::new());
        let mut level = 0..lanes;
        while level.len() > 1 {
            sum.extend(level.clone().step_by(2).map(|first| Sum {
                first: Const::new(first),
                is_alone: Const::new(first + 1 == level.end),
            }));
            level = level.end..lanes + sum.len();
        }
        Self {
            label: site.label("Adds up the lanes."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            lanes: Const::new(lanes),
            term: (0..level.end)
                .map(|at| site.output.format.sample().delay((at >= lanes).into()))
                .collect(),
            sum,
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        for i in 0_usize..self.inlet.data.len() {
            self.term[i].whole().next = self.inlet.data[i].val();
        }
        for i in 0_usize..self.sum.len() {
            self.term[self.lanes.index() + i].whole().next =
                self.term[self.sum[i].first.index()].val();
            if !self.sum[i].is_alone.val() {
                self.term[self.lanes.index() + i].re.next =
                    self.term[self.sum[i].first.index()].re.val()
                        + self.term[self.sum[i].first.index() + 1].re.val();
                self.term[self.lanes.index() + i].im.next =
                    self.term[self.sum[i].first.index()].im.val()
                        + self.term[self.sum[i].first.index() + 1].im.val();
            }
            self.outlet.data[0].whole().next = self.term[self.lanes.index() + i].val();
        }
    }
}
