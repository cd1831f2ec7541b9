//! The constraints that each clause and each fixed literal rests on.
//!
//! A long chain of propagation would make explicit sets quadratic, so proofs share their parts,
//! and are spelt out only for the clauses that a pass derives.

use crate::{
    budget::{Budget, Work},
    bundle::Posted,
    core::Id,
};

/// A set of constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Proof(u32);

impl Proof {
    /// No constraint: the domains are enough.
    pub const DOMAINS: Proof = Proof(0);
}

enum ProofNode {
    Listed(Box<[Id<Posted>]>),
    Union(Proof, Proof),
}

pub(super) struct Proofs {
    nodes: Vec<ProofNode>,
    /// For each node, the last walk that reached it.
    reached_in: Vec<u32>,
    walks: u32,
}

impl Proofs {
    pub fn new() -> Proofs {
        Proofs { nodes: vec![ProofNode::Listed([].into())], reached_in: Vec::new(), walks: 0 }
    }

    fn push(&mut self, node: ProofNode) -> Proof {
        self.nodes.push(node);
        Proof(self.nodes.len() as u32 - 1)
    }

    pub fn listed(&mut self, constraints: &[Id<Posted>]) -> Proof {
        self.push(ProofNode::Listed(constraints.into()))
    }

    pub fn union(&mut self, first: Proof, second: Proof) -> Proof {
        match (first, second) {
            (Proof::DOMAINS, only) | (only, Proof::DOMAINS) => only,
            _ if first == second => first,
            _ => self.push(ProofNode::Union(first, second)),
        }
    }

    /// The constraints of a proof that `listed` made.
    pub fn list(&self, proof: Proof) -> &[Id<Posted>] {
        match &self.nodes[proof.0 as usize] {
            ProofNode::Listed(constraints) => constraints,
            ProofNode::Union(..) => unreachable!("a derived clause's premises are listed"),
        }
    }

    /// The constraints of all of `proofs`, ascending.
    pub fn spell_out(&mut self, mut proofs: Vec<Proof>, budget: &mut Budget) -> Work<Vec<Id<Posted>>> {
        self.reached_in.resize(self.nodes.len(), 0);
        self.walks += 1;
        let mut constraints = Vec::new();
        while let Some(Proof(node)) = proofs.pop() {
            budget.spend(1)?;
            if std::mem::replace(&mut self.reached_in[node as usize], self.walks) != self.walks {
                match &self.nodes[node as usize] {
                    ProofNode::Listed(listed) => constraints.extend_from_slice(listed),
                    ProofNode::Union(first, second) => proofs.extend([first, second]),
                }
            }
        }
        budget.spend(2 * constraints.len())?;
        constraints.sort_unstable();
        constraints.dedup();
        Ok(constraints)
    }
}
