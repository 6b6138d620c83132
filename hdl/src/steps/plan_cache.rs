//! Plans that have been worked out before, which the search asks for again and again.

use std::any::Any;
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use crate::cost::Cost;
use crate::parts::multiplier::Banks;
use crate::target::Prices;

/// The ways to build one step, in the order of their single-port RAMs and then of their hard
/// multipliers. Taking more of either makes a step cheaper.
pub type Options<T> = Rc<[(T, Cost)]>;

/// What stays the same while the planner tries chain after chain.
pub struct PlanCache {
    pub prices: Prices,
    pub banks: Banks,
    pub max_spram: u32,
    /// A `HashMap` for each type of question and answer.
    answers: Vec<Box<dyn Any>>,
}

impl PlanCache {
    pub fn new(prices: Prices, banks: Banks, max_spram: u32) -> Self {
        let answers = Vec::new();
        Self {
            prices,
            banks,
            max_spram,
            answers,
        }
    }

    /// The answer to a question, which `work_out` gives only the first time.
    pub fn remembered<Q, A>(&mut self, question: Q, work_out: impl FnOnce(&mut Self) -> A) -> A
    where
        Q: Hash + Eq + 'static,
        A: Clone + 'static,
    {
        if let Some(answer) = self.answers::<Q, A>().get(&question) {
            return answer.clone();
        }
        let answer = work_out(self);
        self.answers().insert(question, answer.clone());
        answer
    }

    fn answers<Q: 'static, A: 'static>(&mut self) -> &mut HashMap<Q, A> {
        let known = (self.answers.iter()).position(|table| table.is::<HashMap<Q, A>>());
        let at = known.unwrap_or_else(|| {
            self.answers.push(Box::new(HashMap::<Q, A>::new()));
            self.answers.len() - 1
        });
        self.answers[at].downcast_mut().expect("found by its type")
    }

    /// Those of the plans from `list` that are worth their hard multipliers.
    pub fn options<Q: Hash + Eq + 'static, T: 'static>(
        &mut self,
        question: Q,
        list: impl FnOnce(&mut Self) -> Vec<(T, Cost)>,
    ) -> Options<T> {
        self.remembered(question, |cache| {
            let options = list(cache);
            cache.prices.worthwhile(options, |cost| cost.dsp).into()
        })
    }
}
