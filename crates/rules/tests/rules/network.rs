//! Small networks, and a protocol's steps on them with no engine.

use std::collections::BTreeMap;

use selfstab_protocol::internal::{Layout, Place, Program, Snapshot, Stepper, Tracker, mix};
use selfstab_protocol::{Chaos, Port, Site};
use selfstab_rules::{Instance, Register, Rules};

/// Its nodes are named `v0`, `v1` and so on. Ports follow the order of the links.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// The far end of each port, and its link.
    pub ports: Vec<Vec<(u32, usize)>>,
    pub roots: Vec<u32>,
    /// The links that are down.
    pub down: Vec<usize>,
    /// The attributes of its nodes and of its links.
    pub attributes: BTreeMap<&'static str, Vec<Option<String>>>,
    pub seed: u64,
    /// Rules never ask for back ports, but a site has one for each link.
    back_ports: Vec<u32>,
}

impl Network {
    /// Its root is node 0.
    pub(crate) fn new(nodes: u32, links: &[(u32, u32)]) -> Self {
        let mut ports = vec![Vec::new(); nodes as usize];
        for (link, &(one, other)) in links.iter().enumerate() {
            ports[one as usize].push((other, link));
            ports[other as usize].push((one, link));
        }
        let (attributes, back_ports) = (BTreeMap::new(), vec![0; links.len()]);
        Self { ports, roots: vec![0], down: Vec::new(), attributes, seed: 0, back_ports }
    }

    pub(crate) fn ring(nodes: u32) -> Self {
        Self::new(nodes, &Vec::from_iter((0..nodes).map(|node| (node, (node + 1) % nodes))))
    }

    pub(crate) fn star(nodes: u32) -> Self {
        Self::new(nodes, &Vec::from_iter((1..nodes).map(|leaf| (0, leaf))))
    }

    /// The neighbour on `port`, unless that link is down.
    pub(crate) fn across(&self, node: u32, Port(port): Port) -> Option<u32> {
        let &(far, link) = self.ports[node as usize].get(port as usize)?;
        (!self.down.contains(&link)).then_some(far)
    }

    pub(crate) fn site(&self, node: u32) -> Site<'_> {
        let back_ports = &self.back_ports[..self.ports[node as usize].len()];
        Site::new(back_ports, self.is_root(node), self.nodes()).with_id(Some(node))
    }
}

impl Layout for Network {
    fn nodes(&self) -> u32 {
        self.ports.len() as u32
    }

    fn neighbours(&self, node: u32) -> Vec<u32> {
        self.ports[node as usize].iter().map(|&(far, _)| far).collect()
    }

    fn is_root(&self, node: u32) -> bool {
        self.roots.contains(&node)
    }

    fn name(&self, node: u32) -> String {
        format!("v{node}")
    }

    fn links(&self, node: u32) -> Vec<u32> {
        self.ports[node as usize].iter().map(|&(_, link)| link as u32).collect()
    }

    fn node_attribute(&self, name: &str) -> Option<&[Option<String>]> {
        self.attributes.get(name).map(Vec::as_slice)
    }

    fn link_attribute(&self, name: &str) -> Option<&[Option<String>]> {
        self.node_attribute(name)
    }

    fn seed(&self) -> u64 {
        self.seed
    }
}

/// A protocol on a network, in one configuration.
pub(crate) struct System {
    pub network: Network,
    pub code: Instance,
    pub registers: Vec<Register>,
}

impl System {
    /// It starts clean.
    pub(crate) fn new(rules: &Rules, network: Network) -> Result<Self, String> {
        let code = Rules::bind(rules, &network)?;
        Ok(Self { registers: vec![Rules::clean(&code); network.ports.len()], network, code })
    }

    pub(crate) fn corrupt(&mut self, seed: u64) {
        (0..self.network.nodes()).for_each(|node| self.corrupt_one(node, mix(seed, node.into())));
    }

    pub(crate) fn corrupt_one(&mut self, node: u32, seed: u64) {
        let (site, register) = (&self.network.site(node), &mut self.registers[node as usize]);
        let (drawn, locals) = Rules::corrupt(&self.code, register, site, &mut Chaos::new(seed));
        assert!(Rules::admits(&self.code, site, &drawn, &locals), "{drawn:?} {locals:?}");
        *register = drawn;
    }

    pub(crate) fn place<'a>(
        &'a self,
        node: u32,
    ) -> Place<'a, Register, impl Fn(Port) -> Option<&'a Register>> {
        let far = move |port| Some(&self.registers[self.network.across(node, port)? as usize]);
        Place { site: self.network.site(node), own: &self.registers[node as usize], far }
    }

    /// The register after each outcome of each enabled instance.
    pub(crate) fn moves(&self, node: u32) -> Result<Vec<Register>, String> {
        let (mut stepper, mut moves) = (Stepper::<Rules>::new(&self.code), Vec::new());
        let tried = stepper.each_move(&self.place(node), |_, register| moves.push(register));
        tried.map(|()| moves).map_err(|(_, error)| error)
    }

    /// Whether the configuration is legitimate, if these processors are enabled.
    pub(crate) fn is_legitimate(&self, enabled: &[bool]) -> Result<bool, String> {
        let holds = self.tracker().holds(&self.code, &Now(&self.registers, enabled))?;
        Ok(holds && enabled.contains(&true) != self.code.rules().is_silent())
    }

    pub(crate) fn tracker(&self) -> Box<dyn Tracker<Instance, Register>> {
        Rules::tracker(&self.code, &|node, port| self.network.across(node, port).is_none()).unwrap()
    }
}

/// The registers, and who is enabled.
pub(crate) struct Now<'a>(pub &'a [Register], pub &'a [bool]);

impl Snapshot<Register> for Now<'_> {
    fn register(&self, node: u32) -> &Register {
        &self.0[node as usize]
    }

    fn is_enabled(&self, node: u32) -> bool {
        self.1[node as usize]
    }
}
