//! One module of a netlist, running clock by clock.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::memory::Memory;
use super::parts::{self, Logic, Parts};
use super::schedule::{Bank, schedule};
use super::target::Family;
use super::{Error, HIGH, LOW, Levels, Net, Netlist, Result};

/// The port that clocks everything, on its rising edge.
const CLOCK: &str = "clk";

pub struct Circuit {
    levels: Vec<u8>,
    logic: Vec<Logic>,
    banks: Vec<Bank>,
    memories: Vec<Memory>,
    /// What the present edge stores, held back until everything has read the old levels.
    changes: Vec<(Net, u8)>,
    ports: BTreeMap<String, Vec<Net>>,
}

impl Circuit {
    /// The module `top`, as it powers up.
    pub fn new(netlist: &Netlist, top: &str) -> Result<Self> {
        let mut flat = netlist.flatten(top)?;
        let family = Family::of(&flat.cells);
        family.join_wires(&mut flat);
        let clock = flat.inputs.remove(CLOCK);
        let mut parts = Parts::new(flat.nets, clock.and_then(|nets| nets.first().copied()));
        for cell in &flat.cells {
            family.add(cell, &mut parts)?;
        }
        let all = |ports: &BTreeMap<String, Vec<Net>>| -> Vec<Net> {
            ports.values().flatten().copied().collect()
        };
        let (logic, banks) = schedule(&mut parts, &all(&flat.inputs), &all(&flat.outputs))?;
        flat.inputs.append(&mut flat.outputs);
        Ok(Self {
            levels: parts.levels,
            logic,
            banks,
            memories: parts.memories,
            changes: Vec::new(),
            ports: flat.inputs,
        })
    }

    /// The nets of a port, lowest bit first.
    pub fn port(&self, name: &str) -> Result<Vec<Net>> {
        let nets = self.ports.get(name).cloned();
        nets.ok_or_else(|| Error::Wrong(format!("it has no port {name}")))
    }

    /// Drives up to 64 inputs.
    pub fn set(&mut self, nets: &[Net], number: u64) {
        parts::write(&mut self.levels, nets, number);
    }

    /// Reads up to 64 outputs, as of the last [`Self::settle`].
    pub fn get(&self, nets: &[Net]) -> u64 {
        parts::read(&self.levels, nets)
    }

    pub fn settle(&mut self) {
        evaluate(&self.logic, &mut self.levels);
    }

    /// One rising edge, for a circuit that has settled.
    pub fn clock(&mut self) {
        let (levels, changes) = (&mut self.levels[..], &mut self.changes);
        for memory in &mut self.memories {
            memory.clock(levels, changes);
        }
        for bank in &self.banks {
            if levels[bank.enable as usize] == 1 {
                evaluate(&bank.logic, levels);
                let flip_flops = bank.flip_flops.iter();
                changes.extend(flip_flops.map(|each| (each.state, levels[each.next as usize])));
            }
        }
        for &(net, level) in changes.iter() {
            levels[net as usize] = level;
        }
        changes.clear();
    }

    /// The gates and flip-flops that a clock works through at most.
    pub(super) fn size(&self) -> u64 {
        let banks = self.banks.iter();
        let banked: usize = banks
            .map(|bank| bank.logic.len() + bank.flip_flops.len())
            .sum();
        (self.logic.len() + banked) as u64
    }

    /// Takes out the flip-flop behind each of `pins`, and gives the nets that those drove. An
    /// input that has lost its flip-flop, because nothing read that, stands for itself.
    pub(super) fn remove_input_registers(&mut self, pins: &[Net]) -> Vec<Net> {
        let mut behind: HashMap<Net, Net> = pins.iter().map(|&pin| (pin, pin)).collect();
        for bank in self.banks.iter_mut().filter(|bank| bank.enable == HIGH) {
            bank.flip_flops
                .retain(|each| match behind.get_mut(&each.next) {
                    Some(net) => {
                        *net = each.state;
                        false
                    }
                    None => true,
                });
        }
        pins.iter().map(|pin| behind[pin]).collect()
    }

    /// Whether all of `nets` are constants or flip-flops, which need no settling after an edge.
    pub(super) fn are_registered(&self, nets: &[Net]) -> bool {
        let flip_flops = self.banks.iter().flat_map(|bank| &bank.flip_flops);
        let states: HashSet<Net> = flip_flops
            .map(|each| each.state)
            .chain([LOW, HIGH])
            .collect();
        nets.iter().all(|net| states.contains(net))
    }
}

fn evaluate(logic: &[Logic], levels: &mut Levels) {
    for logic in logic {
        match logic {
            Logic::Table {
                inputs: [a, b, c, d],
                table,
                output,
            } => {
                let row = levels[*a as usize]
                    | levels[*b as usize] << 1
                    | levels[*c as usize] << 2
                    | levels[*d as usize] << 3;
                levels[*output as usize] = (table >> (row & 15)) as u8 & 1;
            }
            Logic::Wide(wide) => (wide.evaluate)(levels),
        }
    }
}
