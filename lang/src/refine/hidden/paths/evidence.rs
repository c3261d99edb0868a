//! What hidden variables can show about a graph, written in Essence.
//!
//! A forest shows that vertices are joined: each may have a `parent`, along an edge, of smaller
//! `depth`. A `side` that no edge leaves shows that they are not. The laws can be met whatever the
//! graph is, and never make a test say more than is true.
//!
//! `#v` is the vertex that has the index `v`.

use crate::spec::GraphOp;

/// The hidden matrices, each with an entry for each vertex.
pub(super) const MATRICES: [&str; 3] = ["parent", "depth", "side"];

pub(super) struct Question {
    pub(super) op: GraphOp,
    pub(super) is_directed: bool,
    /// Whether only the vertices in `near[v]` can have an edge to `v`.
    pub(super) is_sparse: bool,
    /// Whether the vertices are listed in `vertex`, and are not their own indices.
    pub(super) is_numbered: bool,
    pub(super) is_always_defined: bool,
    /// Whether every index is that of one of the `vertices`.
    pub(super) has_fixed_vertices: bool,
    /// Whether the graph is known to have one edge fewer than it has vertices.
    pub(super) is_tree_sized: bool,
    /// The answer that the constraint is better off for, unless either may matter.
    pub(super) wanted: Option<bool>,
}

pub(super) struct Evidence {
    pub(super) laws: Vec<String>,
    /// Stands for the call. If it has the wanted value, so has the call.
    pub(super) test: String,
}

impl Question {
    pub(super) fn evidence(&self) -> Evidence {
        let Evidence { laws, mut test } = self.for_what_is_wanted();
        // Each membership of an undefined set is false, which would make it pass for empty.
        if !self.is_always_defined {
            test = format!(r"|[(g, vertices)]| = 1 /\ ({test})");
        }
        let spelt = |text: &String| match self.is_numbered {
            true => text.replace("#u", "vertex[u]").replace("#v", "vertex[v]"),
            false => text.replace('#', ""),
        };
        Evidence { laws: laws.iter().map(spelt).collect(), test: spelt(&test) }
    }

    /// Further conjuncts, which say that these are among the `vertices`.
    fn inside(&self, names: &[&str]) -> String {
        let doubtful = names.iter().filter(|_| !self.has_fixed_vertices);
        doubtful.map(|name| format!(r" /\ #{name} in vertices")).collect()
    }

    fn for_what_is_wanted(&self) -> Evidence {
        match self.wanted {
            Some(true) => self.proof(),
            Some(false) => self.disproof(),
            None => {
                let (proof, disproof) = (self.proof(), self.disproof());
                let mut laws = [proof.laws, disproof.laws].concat();
                // Both sides of `reachable` speak of one set, so they agree already.
                if self.op != GraphOp::Reachable {
                    laws.push(format!("({}) -> ({})", disproof.test, proof.test));
                }
                Evidence { laws, test: proof.test }
            }
        }
    }

    fn near(&self) -> &'static str {
        if self.is_sparse { "u in near[v]" } else { "u in Index, u != v" }
    }

    fn each_arc(&self, body: &str) -> String {
        format!("forAll v in Index . forAll {} . {body}", self.near())
    }

    fn each_edge(&self, body: &str) -> String {
        let near = if self.is_sparse { "near[v]" } else { "Index" };
        format!("forAll v in Index . forAll u in {near}, u < v . {body}")
    }

    pub(super) fn ignores_direction(&self) -> bool {
        !self.is_directed || matches!(self.op, GraphOp::Connected | GraphOp::ConnectedOn)
    }

    /// That the graph leads from `u` to `v`.
    fn arc(&self) -> &'static str {
        match (self.is_directed, self.ignores_direction()) {
            (false, _) => "{#u, #v} in g",
            (true, false) => "(#u, #v) in g",
            (true, true) => r"((#u, #v) in g \/ (#v, #u) in g)",
        }
    }

    /// `also` must hold of a parent `u` and its child `v`.
    fn forest(&self, also: &str) -> Vec<String> {
        let arc = self.arc();
        let mut laws =
            vec![self.each_arc(&format!(r"parent[v] = u -> {arc} /\ depth[u] < depth[v]{also}"))];
        if self.is_sparse {
            laws.push("forAll v in Index . parent[v] in near[v] union {v}".into());
        }
        // This follows, but it tells the linear program that half an edge cannot serve twice.
        if self.ignores_direction() {
            laws.push(self.each_edge(&format!(
                "toInt(parent[v] = u) + toInt(parent[u] = v) <= toInt({arc})"
            )));
        }
        laws
    }

    fn proof(&self) -> Evidence {
        let arc = self.arc();
        let has_no_other_edge =
            self.each_edge(&format!(r"{arc} -> parent[v] = u \/ parent[u] = v"));
        let (laws, test) = match self.op {
            GraphOp::Reachable => {
                let mut laws = self.forest(r" /\ side[u] /\ side[v]");
                laws.push(r"forAll v in Index . side[v] -> #v = a \/ parent[v] != v".into());
                laws.push("forAll v in Index . #v = a -> parent[v] = v".into());
                (laws, r"a = b \/ side[end]".into())
            }
            GraphOp::Acyclic if self.is_directed => {
                let ascends = self.each_arc(&format!("{arc} -> depth[u] < depth[v]"));
                (vec![], format!(r"(forAll v in Index . !((#v, #v) in g)) /\ {ascends}"))
            }
            GraphOp::Acyclic => (self.forest(""), has_no_other_edge),
            _ => {
                let mut laws = self.forest(&self.inside(&["u", "v"]));
                laws.push("parent[first] = first".into());
                let one_root =
                    format!("(sum v in Index . toInt(parent[v] = v{})) <= 1", self.inside(&["v"]));
                // That follows too, by a count that the solver would be slow to make.
                let more = self.is_tree_sized.then(|| format!(r" /\ {has_no_other_edge}"));
                (laws, format!("{one_root}{}", more.unwrap_or_default()))
            }
        };
        Evidence { laws, test }
    }

    fn disproof(&self) -> Evidence {
        let (arc, near) = (self.arc(), self.near());
        let (laws, test) = match self.op {
            GraphOp::Reachable => {
                let closed = self.each_arc(&format!(r"side[u] /\ {arc} -> side[v]"));
                (
                    vec!["forAll v in Index . #v = a -> side[v]".into(), closed],
                    r"a = b \/ side[end]".into(),
                )
            }
            GraphOp::Acyclic => {
                let is_on_cycle = match self.is_directed {
                    true => format!(r"(#v, #v) in g \/ exists {near} . side[u] /\ {arc}"),
                    false => format!(r"2 <= sum {near} . toInt(side[u] /\ {arc})"),
                };
                let law = format!("forAll v in Index . side[v] -> {is_on_cycle}");
                (vec![law], "forAll v in Index . !side[v]".into())
            }
            _ => {
                let closed = format!(r"side[u] /\ {arc}{} -> side[v]", self.inside(&["u", "v"]));
                let has = |test| format!("(exists v in Index . {test}{})", self.inside(&["v"]));
                (
                    vec![self.each_arc(&closed)],
                    format!(r"!({} /\ {})", has("side[v]"), has("!side[v]")),
                )
            }
        };
        Evidence { laws, test }
    }
}
