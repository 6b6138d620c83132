//! Lays out the text of each module, and prints identical ones once.

use super::bits::{Speller, concat, literal, select};
use super::expr::Expr;
use super::netlist::{Body, ModuleId, Net, NetId, Netlist, Role, TOP};
use super::prune::declares_port;
use crate::rtl::Shape;

/// What a module is called until it is known whether an identical one exists.
const PLACEHOLDER: &str = "module CELL";

/// The modules printed so far.
struct Library<'a> {
    prefix: &'a str,
    /// The name wanted, the name given and the text.
    modules: Vec<(&'a str, String, String)>,
}

/// What a parent needs in order to instantiate a module.
struct Printed {
    name: String,
    clocked: bool,
}

pub fn print_all(netlist: &Netlist, name: &str) -> String {
    let mut library = Library {
        prefix: name,
        modules: Vec::new(),
    };
    library.print(netlist, TOP);
    let named = library.modules.iter();
    let named =
        named.map(|(_, name, text)| text.replacen(PLACEHOLDER, &format!("module {name}"), 1));
    named.collect::<Vec<_>>().join("\n")
}

impl<'a> Library<'a> {
    fn print(&mut self, netlist: &'a Netlist, id: ModuleId) -> Printed {
        let module = &netlist.modules[id];
        let (text, clocked) = match &module.body {
            Body::Cell { text, .. } => (text.clone(), declares_port(text, "clk")),
            Body::Kernel { purpose } => {
                let used = |&&child: &&ModuleId| netlist.live_nets(child).next().is_some();
                let parts = module.children.iter().filter(used);
                let parts: Vec<_> = parts
                    .map(|&child| (child, self.print(netlist, child)))
                    .collect();
                let clocked = parts.iter().any(|(_, part)| part.clocked)
                    || netlist.live_nets(id).any(|(_, net)| net.register.is_some());
                let layout = Layout {
                    netlist,
                    module: id,
                    speller: Speller::new(netlist, id),
                };
                (layout.text(purpose, clocked, &parts), clocked)
            }
        };
        let namesakes: Vec<_> = self
            .modules
            .iter()
            .filter(|known| known.0 == module.name)
            .collect();
        if let Some(twin) = namesakes.iter().find(|known| known.2 == text) {
            return Printed {
                name: twin.1.clone(),
                clocked,
            };
        }
        let name = match namesakes.len() {
            _ if id == TOP => self.prefix.to_owned(),
            0 => format!("{}_{}", self.prefix, module.name),
            count => format!("{}_{}_v{}", self.prefix, module.name, count + 1),
        };
        self.modules.push((&module.name, name.clone(), text));
        Printed { name, clocked }
    }
}

struct Layout<'a> {
    netlist: &'a Netlist,
    module: ModuleId,
    speller: Speller<'a>,
}

impl<'a> Layout<'a> {
    fn nets(&self) -> impl Iterator<Item = &'a Net> + use<'a> {
        self.netlist.live_nets(self.module).map(|(_, net)| net)
    }

    fn text(mut self, purpose: &str, clocked: bool, parts: &[(ModuleId, Printed)]) -> String {
        let (ports, mut assignments) = self.ports(clocked);
        for net in self
            .nets()
            .filter(|net| net.register.is_none() && net.role != Role::Input)
        {
            assignments += &format!("  assign {} = {};\n", net.name, self.driver(net));
        }
        let mut logic = self.registers();
        logic.extend(parts.iter().map(|(id, part)| self.instance(*id, part)));

        let mut declarations = String::new();
        let mut readable: Vec<(String, Shape)> = Vec::new();
        for net in self.nets() {
            if net.role == Role::Local || net.bus.is_some() {
                declarations += &format!("  {};\n", declare(net));
            }
            readable.extend((net.role != Role::Output).then(|| (net.name.clone(), net.shape)));
        }
        let outputs = parts.iter().flat_map(|(id, _)| self.netlist.live_nets(*id));
        for (id, net) in outputs.filter(|(_, net)| net.role == Role::Output) {
            declarations += &format!(
                "  wire {}{};\n",
                range(net.shape.bits),
                self.speller.name(id)
            );
            readable.push((self.speller.name(id), net.shape));
        }
        for (name, shape, value) in &self.speller.intermediates {
            declarations += &format!("  wire {}{name} = {value};\n", range(shape.bits));
            readable.push((name.clone(), *shape));
        }

        let sections = [declarations, assignments].into_iter().chain(logic);
        let sections = sections
            .chain(self.unused(&readable))
            .filter(|text| !text.is_empty());
        let comment: String = purpose.lines().map(|line| format!("// {line}\n")).collect();
        let body = sections.collect::<Vec<_>>().join("\n");
        format!(
            "{comment}{PLACEHOLDER} (\n  {}\n);\n{body}endmodule\n",
            ports.join(",\n  ")
        )
    }

    /// The port list, and the assignments that split or join the top module's buses.
    fn ports(&mut self, clocked: bool) -> (Vec<String>, String) {
        let mut ports: Vec<String> = clocked
            .then(|| "input  wire clk".into())
            .into_iter()
            .collect();
        let mut assignments = String::new();
        let nets: Vec<&Net> = self.nets().filter(|net| net.role != Role::Local).collect();
        for group in nets.chunk_by(|a, b| a.bus.is_some() && a.bus == b.bus) {
            let is_input = group[0].role == Role::Input;
            let direction = if is_input { "input " } else { "output" };
            let Some(bus) = &group[0].bus else {
                ports.push(format!("{direction} {}", declare(group[0])));
                continue;
            };
            let bits = group.iter().map(|net| net.shape.bits).sum();
            ports.push(format!("{direction} wire {}{bus}", range(bits)));
            let parts = concat(group.iter().rev().map(|net| net.name.clone()).collect());
            let (target, value) = if is_input {
                (&parts, bus)
            } else {
                (bus, &parts)
            };
            assignments += &format!("  assign {target} = {value};\n");
        }
        (ports, assignments)
    }

    fn driver(&mut self, net: &Net) -> String {
        self.speller.target.clone_from(&net.name);
        self.speller.whole(
            net.driver.as_ref().expect("checked with liveness"),
            net.shape.bits,
        )
    }

    /// One `always` block for each enable, with the resets last so that they win.
    fn registers(&mut self) -> Vec<String> {
        let registers = self
            .nets()
            .filter_map(|net| Some((net, net.register.as_ref()?)));
        let mut blocks = Vec::new();
        for (enable, members) in grouped(registers.map(|pair| (&pair.1.enable, pair))) {
            let mut lines = Vec::new();
            for (net, _) in &members {
                self.speller.target.clone_from(&net.name);
                lines.extend(self.load(net, net.driver.as_ref().expect("checked with liveness")));
            }
            let mut lines = self.guarded(enable, lines);
            let resets = members.iter().filter_map(|(net, register)| {
                let (flag, value) = register.reset.as_ref()?;
                Some((
                    flag,
                    format!("{} <= {};", net.name, literal(*value, net.shape.bits)),
                ))
            });
            for (flag, resets) in grouped(resets) {
                lines.extend(self.guarded(flag, resets));
            }
            let body: String = lines.iter().map(|line| format!("    {line}\n")).collect();
            blocks.push(format!("  always @(posedge clk) begin\n{body}  end\n"));
        }
        blocks
    }

    fn guarded(&mut self, flag: &Expr, lines: Vec<String>) -> Vec<String> {
        if *flag == Expr::Const(1) || lines.is_empty() {
            return lines;
        }
        let head = format!("if ({})", self.speller.whole(flag, 1));
        match lines.as_slice() {
            [only] if !only.starts_with("if") => vec![format!("{head} {only}")],
            _ => block(head, lines),
        }
    }

    fn load(&mut self, net: &Net, value: &Expr) -> Vec<String> {
        match value {
            Expr::Hold => Vec::new(),
            Expr::Choose(flag, set, clear) if **set == Expr::Hold => {
                let lines = self.load(net, clear);
                self.guarded(&flag.clone().opposite(), lines)
            }
            Expr::Choose(flag, set, clear) if value.holds() => {
                let (set, mut clear) = (self.load(net, set), self.load(net, clear));
                let mut lines = self.guarded(flag, set);
                // What `clear` gives is one statement, so `else` can stand in front of it.
                if let Some(first) = clear.first_mut() {
                    first.insert_str(0, "else ");
                }
                lines.extend(clear);
                lines
            }
            _ => vec![format!(
                "{} <= {};",
                net.name,
                self.speller.whole(value, net.shape.bits)
            )],
        }
    }

    fn instance(&mut self, id: ModuleId, part: &Printed) -> String {
        let module = &self.netlist.modules[id];
        let mut ports: Vec<String> = part
            .clocked
            .then(|| ".clk(clk)".into())
            .into_iter()
            .collect();
        let nets: Vec<(NetId, &Net)> = self.netlist.live_nets(id).collect();
        for (id, net) in nets {
            match net.role {
                Role::Input => ports.push(format!(".{}({})", net.name, self.driver(net))),
                Role::Output => ports.push(format!(".{}({})", net.name, self.speller.name(id))),
                Role::Local => {}
            }
        }
        let parameters = match &module.body {
            Body::Cell { parameters, .. } if !parameters.is_empty() => format!(" #({parameters})"),
            _ => String::new(),
        };
        let (name, instance, ports) = (&part.name, &module.instance, ports.join(",\n    "));
        format!("  {name}{parameters} u_{instance} (\n    {ports}\n  );\n")
    }

    /// Gathers the bits that are dropped on purpose in a wire whose name lint tools know.
    fn unused(&self, readable: &[(String, Shape)]) -> Option<String> {
        let mut slices = Vec::new();
        for (name, shape) in readable {
            let read = self.speller.bits_read.get(name).copied().unwrap_or(0);
            let bits: Vec<u32> = (0..shape.bits).filter(|bit| read >> bit & 1 == 0).collect();
            let runs = bits.chunk_by(|a, b| a + 1 == *b);
            slices.extend(runs.map(|run| select(name, shape.bits, run[0], run.len() as u32)));
        }
        (!slices.is_empty()).then(|| format!("  wire unused = &{{1'b0, {}}};\n", slices.join(", ")))
    }
}

fn block(head: String, lines: Vec<String>) -> Vec<String> {
    let body = lines.into_iter().map(|line| format!("  {line}"));
    [format!("{head} begin")]
        .into_iter()
        .chain(body)
        .chain(["end".into()])
        .collect()
}

/// The items for each distinct key, in the order in which the keys first appear.
fn grouped<K: PartialEq, T>(items: impl Iterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for (key, item) in items {
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}

fn range(bits: u32) -> String {
    if bits == 1 {
        String::new()
    } else {
        format!("[{}:0] ", bits - 1)
    }
}

fn declare(net: &Net) -> String {
    let declared = format!("{}{}", range(net.shape.bits), net.name);
    match net.register.as_ref().map(|register| register.power_up) {
        None => format!("wire {declared}"),
        Some(None) => format!("reg  {declared}"),
        Some(Some(value)) => format!("reg  {declared} = {}", literal(value, net.shape.bits)),
    }
}
