//! The models of the devices' cells, in one file for each family.

mod common;
mod ecp5;
mod gowin;
mod ice40;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use super::parts::Parts;
use super::{Error, Flat, Instance, Net, Result};

/// Adds the parts that behave as one cell does.
type Model = fn(&Instance, &mut Parts) -> Result<()>;

/// A cell that only passes a net or a constant on. The net that it drives, if any, is that source.
struct Wire {
    net: Option<Net>,
    source: Net,
}

pub struct Family {
    /// The model for a type of cell, if the family has that type.
    model: fn(&str) -> Option<Model>,
    wire: fn(&Instance) -> Option<Wire>,
}

const FAMILIES: [Family; 3] = [gowin::FAMILY, ice40::FAMILY, ecp5::FAMILY];

impl Family {
    /// The one that knows most of the cells. Two families may give one name to different cells.
    pub fn of(cells: &[Instance]) -> Self {
        let known = |family: &Self| {
            let knows = |cell: &&Instance| {
                (family.model)(cell.kind).is_some() || (family.wire)(cell).is_some()
            };
            cells.iter().filter(knows).count()
        };
        FAMILIES.into_iter().max_by_key(known).expect("a family")
    }

    /// Takes out the cells that are only wires, so that the others can tell a clock or a constant.
    pub fn join_wires(&self, flat: &mut Flat) {
        let mut sources = HashMap::new();
        flat.cells.retain(|cell| {
            let wire = (self.wire)(cell);
            sources.extend(
                wire.iter()
                    .filter_map(|wire| Some((wire.net?, wire.source))),
            );
            wire.is_none()
        });
        let pins = flat
            .cells
            .iter_mut()
            .flat_map(|cell| cell.pins.values_mut());
        for net in pins.chain(flat.outputs.values_mut()).flatten() {
            let upstream = std::iter::successors(Some(*net), |net| sources.get(net).copied());
            // A ring of wires has no source.
            *net = upstream.take(sources.len() + 1).last().unwrap_or(*net);
        }
    }

    pub fn add(&self, cell: &Instance, parts: &mut Parts) -> Result<()> {
        let Instance { name, kind, .. } = cell;
        match (self.model)(kind) {
            Some(model) => model(cell, parts),
            None => Err(Error::Unmodelled(format!(
                "there is no model of {kind}, the type of {name}"
            ))),
        }
    }
}
