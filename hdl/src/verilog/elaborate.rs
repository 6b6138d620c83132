//! Builds the netlist of a block tree.

use std::collections::HashMap;

use rust_hdl::prelude::{AtomKind, Block, Verilog};

use super::expr::Expr;
use super::kernel::{Binding, lower};
use super::netlist::{Body, Module, ModuleId, Net, NetId, Netlist, Register, Role, TOP};
use super::tree::{Fields, Node, collect};
use crate::rtl::{Declaration, Shape, unsigned};

/// Where in the design a field stands.
#[derive(Clone)]
struct Place {
    module: ModuleId,
    /// What the names of its nets start with.
    prefix: String,
    /// Whether its inputs and outputs are the module's ports, and not those of an inlined block.
    at_boundary: bool,
    enable: Expr,
    reset: Expr,
}

/// The signals that a kernel can name, by their paths.
type Scope = HashMap<String, Binding>;

pub fn elaborate(top: &dyn Block) -> Netlist {
    let (kernel, mut fields) = collect(top);
    let label = take_label(&mut fields);
    let mut netlist = Netlist::default();
    let purpose = match label {
        Some(Verilog::Wrapper(label)) => label.cores,
        Some(_) => panic!("a leaf cell cannot be the top of a design"),
        None => String::new(),
    };
    let place = Place {
        module: add_module(
            &mut netlist,
            String::new(),
            String::new(),
            Body::Kernel { purpose },
        ),
        prefix: String::new(),
        at_boundary: true,
        enable: Expr::Const(1),
        reset: Expr::Const(0),
    };
    add_block(&mut netlist, &place, kernel, fields);
    for net in netlist.nets.iter_mut() {
        let is_top_input = net.module == TOP && net.role == Role::Input;
        if net.is_optional && !is_top_input {
            net.driver.get_or_insert(Expr::Const(0));
        }
    }
    netlist
}

fn take_label(fields: &mut Fields) -> Option<Verilog> {
    let at = fields
        .iter()
        .position(|(_, node)| matches!(node, Node::Label(_)))?;
    let Node::Label(label) = fields.remove(at).1 else {
        unreachable!()
    };
    Some(label)
}

fn add_module(netlist: &mut Netlist, name: String, instance: String, body: Body) -> ModuleId {
    netlist.modules.push(Module {
        name,
        instance,
        body,
        nets: Vec::new(),
        children: Vec::new(),
    });
    netlist.modules.len() - 1
}

/// Adds a block's fields and kernel, and returns the signals that its parent can name.
fn add_block(netlist: &mut Netlist, place: &Place, kernel: Verilog, fields: Fields) -> Scope {
    let mut scope = add_fields(netlist, place, fields);
    if let Verilog::Combinatorial(statements) = &kernel {
        lower(netlist, &scope, statements);
        scope.retain(|_, binding| binding.is_visible_outside);
    }
    scope
}

fn add_fields(netlist: &mut Netlist, place: &Place, fields: Fields) -> Scope {
    let names: Vec<String> = fields.iter().map(|(name, _)| name.clone()).collect();
    let mut scope = Scope::new();
    let mut bind = |path: String, binding| {
        assert!(
            !scope.contains_key(&path),
            "{path} is both a field and in `io`"
        );
        scope.insert(path, binding);
    };
    for (field, node) in fields {
        let name = printed_name(&field, &names);
        match node {
            Node::Signal {
                kind: AtomKind::Constant,
                declaration,
                value,
                ..
            } => {
                bind(field, Binding::constant(value, declaration.is_flag));
            }
            Node::Signal {
                kind,
                declaration,
                shape,
                ..
            } => {
                let binding = add_signal(netlist, place, (&field, &name), kind, declaration, shape);
                bind(field, binding);
            }
            Node::Block { kernel, fields } => {
                let is_bundle = matches!(kernel, Verilog::Empty);
                for (path, mut binding) in
                    add_child(netlist, place, (&field, &name), kernel, fields)
                {
                    binding.is_visible_outside &= is_bundle;
                    bind(
                        if field == "io" {
                            path
                        } else {
                            format!("{field}${path}")
                        },
                        binding,
                    );
                }
            }
            Node::Domain(mut fields) => {
                let (control, _) = fields.remove(0);
                let net = format!("{}{name}_{control}", place.prefix);
                let net = add_flag(netlist, net, place.module, Role::Local);
                bind(
                    format!("{field}${control}"),
                    Binding::net(net, net, true, false),
                );
                let mut inner = place.clone();
                *(if control == "enable" {
                    &mut inner.enable
                } else {
                    &mut inner.reset
                }) = Expr::Net(net);
                for (path, binding) in add_fields(netlist, &inner, fields) {
                    bind(path, binding);
                }
            }
            Node::Label(_) => panic!("{field}: a block has one label"),
        }
    }
    scope
}

/// `lanes$3` is printed as `lanes_3`, and the only element of a `Vec` with no number.
fn printed_name(field: &str, siblings: &[String]) -> String {
    match field.strip_suffix("$0") {
        Some(stem) if !siblings.contains(&format!("{stem}$1")) => stem.replace('$', "_"),
        _ => field.replace('$', "_"),
    }
}

fn add_flag(netlist: &mut Netlist, name: String, module: ModuleId, role: Role) -> NetId {
    netlist.add_net(Net::wire(name, module, role, unsigned(1)))
}

fn add_signal(
    netlist: &mut Netlist,
    place: &Place,
    (field, name): (&str, &str),
    kind: AtomKind,
    declaration: Declaration,
    shape: Shape,
) -> Binding {
    let role = match kind {
        AtomKind::InputParameter if place.at_boundary => Role::Input,
        AtomKind::OutputParameter if place.at_boundary => Role::Output,
        _ => Role::Local,
    };
    let is_top_port = place.module == TOP && role != Role::Local;
    let bus = field
        .split_once('$')
        .filter(|_| is_top_port)
        .map(|(bus, _)| bus.to_owned());
    let name = if bus.is_some() {
        field.replace('$', "_")
    } else {
        name.to_owned()
    };
    let register = (declaration.depth > 0).then(|| Register {
        enable: place.enable.clone(),
        reset: declaration.reset.map(|value| (place.reset.clone(), value)),
        power_up: declaration.power_up,
    });
    let mut row: Vec<NetId> = Vec::new();
    for tap in 1..=declaration.depth.max(1) {
        let suffix = if tap < declaration.depth {
            format!("_d{tap}")
        } else {
            String::new()
        };
        row.push(netlist.add_net(Net {
            driver: row.last().copied().map(Expr::Net),
            register: register.clone(),
            bus: bus.clone(),
            leaves_block: kind == AtomKind::OutputParameter,
            is_optional: declaration.is_optional,
            ..Net::wire(
                format!("{}{name}{suffix}", place.prefix),
                place.module,
                role,
                shape,
            )
        }));
    }
    Binding::net(
        row[0],
        row[row.len() - 1],
        declaration.is_flag,
        kind != AtomKind::LocalSignal,
    )
}

fn add_child(
    netlist: &mut Netlist,
    place: &Place,
    (field, name): (&str, &str),
    kernel: Verilog,
    mut fields: Fields,
) -> Scope {
    let path = format!("{}{name}", place.prefix);
    let (module, instance, body, kernel) = match take_label(&mut fields) {
        Some(Verilog::Wrapper(label)) => {
            // An element of a `Vec` is better known by what it is than by its number.
            let instance = if field.contains('$') {
                label.code.clone()
            } else {
                path
            };
            (
                label.code,
                instance,
                Body::Kernel {
                    purpose: label.cores,
                },
                kernel,
            )
        }
        Some(Verilog::Blackbox(label)) => {
            let (module, parameters) = label.name.split_once(' ').expect("see `Label::cell`");
            fields.retain(|(_, node)| is_port(node));
            let body = Body::Cell {
                parameters: parameters.into(),
                text: label.code,
            };
            (
                module.into(),
                path,
                body,
                Verilog::Combinatorial(Vec::new()),
            )
        }
        _ => {
            let inline = Place {
                prefix: if field == "io" {
                    place.prefix.clone()
                } else {
                    format!("{path}_")
                },
                at_boundary: place.at_boundary && matches!(kernel, Verilog::Empty),
                ..place.clone()
            };
            return add_block(netlist, &inline, kernel, fields);
        }
    };
    let instance = unique_instance(netlist, place.module, instance);
    let module = add_module(netlist, module, instance, body);
    netlist.modules[place.module].children.push(module);
    let mut inherit = |port: &str, outer: &Expr| {
        let net = add_flag(netlist, port.into(), module, Role::Input);
        netlist.nets[net].driver = Some(outer.clone());
        Expr::Net(net)
    };
    let (reset, enable) = (
        inherit("rst", &place.reset),
        inherit("enable", &place.enable),
    );
    let inner = Place {
        module,
        prefix: String::new(),
        at_boundary: true,
        enable,
        reset,
    };
    add_block(netlist, &inner, kernel, fields)
}

fn is_port(node: &Node) -> bool {
    matches!(node, Node::Signal { kind, .. } if *kind != AtomKind::LocalSignal)
}

fn unique_instance(netlist: &Netlist, parent: ModuleId, wanted: String) -> String {
    let siblings = &netlist.modules[parent].children;
    let is_free = |name: &String| {
        siblings
            .iter()
            .all(|&id| netlist.modules[id].instance != *name)
    };
    let numbered = (2..).map(|number| format!("{wanted}_n{number}"));
    std::iter::once(wanted.clone())
        .chain(numbered)
        .find(is_free)
        .expect("numbers do not run out")
}
