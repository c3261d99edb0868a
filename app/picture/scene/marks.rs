//! Builds a network: its vertices and edges, and the marks that a solution puts on them.

use std::collections::HashMap;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::print;
use essence_lang::spec::Type;
use essence_lang::value::{Domain, Value};
use itertools::Itertools;

use super::arguments::{Argument, Arguments, is_number, key_and_entry, keyed};
use super::links::Links;
use super::{Edge, Figure, Network, Point, Scene, Vertex};
use crate::picture::subject::{hue, letter};
use crate::text::{Line, Role, Text};

pub(super) const MOST_VERTICES: usize = 500;
const MOST_EDGES: usize = 5_000;
/// A longer list of edges says less than the figure does.
const MOST_IN_A_CAPTION: usize = 40;

#[derive(Default)]
pub(super) struct Builder {
    pub(super) network: Network,
    /// The one or two types that vertices have.
    pub(super) types: Vec<Type>,
    pub(super) positions: HashMap<String, usize>,
    /// How many vertices have places, once no more may be added.
    pub(super) placed: Option<usize>,
    pub(super) captions: Text,
    /// Whether a mark has chosen an edge that the graph lacks.
    pub(super) has_strays: bool,
    /// How many marks have taken a colour.
    pub(super) hues: u8,
}

impl Builder {
    pub(super) fn finish(mut self, (points, aspect): (Vec<Point>, f64)) -> Scene {
        self.network.vertices.iter_mut().zip(points).for_each(|(vertex, at)| vertex.at = at);
        self.network.aspect = aspect;
        self.network.edges.sort_by_key(|edge| edge.hue.is_some());
        Scene { captions: self.captions, ..Figure::Network(self.network).into() }
    }

    pub(super) fn is_vertex(&self, ty: &Type) -> bool {
        self.types.iter().any(|own| own == ty || *own == Type::Any || *ty == Type::Any)
    }

    pub(super) fn vertex(
        &mut self,
        argument: &Argument,
        value: &Value,
        ty: &Type,
    ) -> Result<usize, Diagnostic> {
        let name = match argument.instance {
            // Its bare number would be taken for a vertex of the other type.
            Some(instance) if self.types.len() > 1 && matches!(ty, Type::Unnamed(_)) => {
                print::value(instance, value, ty)
            }
            _ => argument.label(value, ty),
        };
        let count = self.positions.len();
        match self.positions.get(&name) {
            Some(known) => return Ok(*known),
            None if self.placed.is_some() => {
                return Err(Diagnostic::error(format!(
                    "{name} is in `{}`, but has no place",
                    argument.text
                )));
            }
            None if count == MOST_VERTICES => {
                return Err(Diagnostic::error(format!(
                    "it has more than {MOST_VERTICES} vertices"
                )));
            }
            None => {}
        }
        self.positions.insert(name.clone(), count);
        self.network.vertices.push(Vertex { name, ..Vertex::default() });
        Ok(count)
    }

    fn next_hue(&mut self) -> u8 {
        self.hues = self.hues.wrapping_add(1);
        self.hues.wrapping_sub(1)
    }

    fn caption(&mut self, key: Line, argument: &Argument, words: String) {
        let is_name = argument.text.chars().all(|it| it.is_alphanumeric() || it == '_');
        let name = if is_name { format!(" {} ", argument.text) } else { String::new() };
        self.captions.push(key.with(Role::Muted, name).with(Role::Plain, format!(" {words}")));
    }

    /// A chosen edge takes the place of the one that it chooses, and keeps its weight.
    fn choose(&mut self, mut edge: Edge) {
        let is_same = |old: &Edge| {
            let is_either_way = !old.is_directed || !edge.is_directed;
            (old.from, old.to) == (edge.from, edge.to)
                || is_either_way && (old.to, old.from) == (edge.from, edge.to)
        };
        let edges = &mut self.network.edges;
        match edges.iter().position(|old| old.hue.is_none() && is_same(old)) {
            Some(at) => {
                let old = edges.remove(at);
                edge.label = if edge.label.is_empty() { old.label } else { edge.label };
            }
            None => self.has_strays |= !edges.iter().any(is_same),
        }
        edges.push(edge);
    }

    pub(super) fn link(
        &mut self,
        argument: &Argument,
        links: &Links,
        is_chosen: bool,
    ) -> Result<(), Diagnostic> {
        if !links.are_pairs() {
            return Err(Diagnostic::error(format!(
                "`{}` has a member that is no pair",
                argument.text
            )));
        } else if links.all.len() > MOST_EDGES {
            return Err(Diagnostic::error(format!("it has more than {MOST_EDGES} edges")));
        }
        let has_colours = links.weight.as_ref().is_some_and(|ty| !is_number(ty));
        let own = (is_chosen && !has_colours).then(|| self.next_hue());
        let (mut loops, mut listed) = (vec![], vec![]);
        for link in &links.all {
            let from = self.vertex(argument, &link[0], &links.ends[0])?;
            let to = self.vertex(argument, &link[1], &links.ends[1])?;
            let value = link.get(2).zip(links.weight.as_ref());
            let label = value.map(|(value, ty)| argument.label(value, ty)).unwrap_or_default();
            let shade = own.or(link.get(2).filter(|_| has_colours).map(|it| hue(it, &label)));
            let [a, b] = [from, to].map(|end| &self.network.vertices[end].name);
            if from == to {
                loops.push(a.clone());
                continue;
            }
            let colour = if has_colours { label.clone() } else { String::new() };
            let words = format!("{a}{}{b}", if links.is_directed { "›" } else { "–" });
            listed.extend(shade.map(|shade| ((shade, colour), words)));
            let edge =
                Edge { from, to, is_directed: links.is_directed, label, hue: shade, is_new: false };
            match shade.is_none() {
                true => self.network.edges.push(edge),
                false => self.choose(edge),
            }
        }
        let listed = listed.into_iter().into_group_map().into_iter().sorted();
        for ((shade, colour), edges) in listed {
            let words = match edges.len() {
                ..=MOST_IN_A_CAPTION => edges.join(" "),
                count => format!("{count} edges"),
            };
            let key = Line::new(Role::Hue(shade), format!("── {colour}").trim_end());
            self.caption(key, argument, words);
        }
        if !loops.is_empty() {
            let words = if loops.len() == self.positions.len() {
                "every vertex".into()
            } else {
                loops.join(" ")
            };
            self.captions.push(Line::new(Role::Muted, "loops at ").with(Role::Plain, words));
        }
        Ok(())
    }

    pub(super) fn route(
        &mut self,
        argument: &Argument,
        ty: &Type,
        mut stops: Vec<Value>,
        is_closed: bool,
    ) -> Result<(), Diagnostic> {
        if stops.len() + self.network.edges.len() > MOST_EDGES {
            return Err(Diagnostic::error(format!("it has more than {MOST_EDGES} edges")));
        }
        stops.extend(stops.first().filter(|_| is_closed && stops.len() > 1).cloned());
        let stops: Vec<_> = stops.iter().map(|it| self.vertex(argument, it, ty)).try_collect()?;
        let shade = self.next_hue();
        for (&from, &to) in stops.iter().tuple_windows().filter(|(from, to)| from != to) {
            self.choose(Edge { from, to, is_directed: true, hue: Some(shade), ..Edge::default() });
        }
        let words = stops.iter().map(|at| &self.network.vertices[*at].name).join(" › ");
        self.caption(Line::new(Role::Hue(shade), "──"), argument, words);
        Ok(())
    }

    pub(super) fn mark_all<'a>(
        &mut self,
        arguments: &'a Arguments<'a>,
        unnamed: impl Iterator<Item = &'a Argument<'a>>,
    ) -> Result<(), Diagnostic> {
        let depot = arguments.named("depot");
        if let Some(depot) = depot.filter(|it| !self.is_vertex(it.ty())) {
            return Err(depot.unfit("a vertex"));
        }
        let named = ["cycle", "arrows"].into_iter().filter_map(|name| arguments.named(name));
        unnamed.chain(named).try_for_each(|mark| self.mark(mark, depot))
    }

    /// What a mark means follows from its type.
    fn mark(&mut self, mark: &Argument, depot: Option<&Argument>) -> Result<(), Diagnostic> {
        let vertices = self.types.iter().join(" or ");
        let unfit =
            || mark.unfit(&format!("a set, partition, function, route or pairs of {vertices}"));
        let (key, entry) = key_and_entry(mark.ty()).ok_or_else(unfit)?;
        let entries = mark.value.as_ref().map(keyed).unwrap_or_default();
        let is_cycle = mark.name == Some("cycle");
        let stop_of = |ty: &Type| match ty {
            Type::Sequence(stop) => Some((**stop).clone()),
            Type::Matrix { entry: stop, .. } if is_cycle => Some((**stop).clone()),
            _ => None,
        };
        let routes = [
            (mark.ty(), mark.value.iter().collect_vec()),
            (&entry, entries.iter().map(|it| it.1).collect()),
        ];
        let routes = routes
            .into_iter()
            .find_map(|(ty, all)| Some((stop_of(ty).filter(|it| self.is_vertex(it))?, all)));
        if let Some((ty, routes)) = routes {
            return routes.iter().filter(|route| route.member_count() > 0).try_for_each(|route| {
                let stops = depot.and_then(|it| it.value.as_ref()).into_iter().chain(route.items());
                self.route(mark, &ty, stops.cloned().collect(), is_cycle || depot.is_some())
            });
        }
        let links = Links::of(mark, mark.name.is_some())
            .filter(|it| it.ends.iter().all(|end| self.is_vertex(end)));
        let may_be_larger = matches!(mark.ty(), Type::Partition(_))
            || matches!(mark.domain.as_ref().map(Domain::parts).as_deref(),
                Some([Domain::Set { size, .. }]) if size.max > 2 && !mark.is_constant());
        match (mark.ty(), &entry, links) {
            (_, _, Some(links)) if links.are_pairs() && !may_be_larger => {
                self.link(mark, &links, true)
            }
            _ if mark.name.is_some() => Err(unfit()),
            (Type::Set(_) | Type::MSet(_), ..) if self.is_vertex(&entry) => {
                let chosen =
                    mark.items().iter().map(|it| self.vertex(mark, it, &entry)).try_collect()?;
                self.pick(mark, chosen);
                Ok(())
            }
            (_, Type::Set(member), Some(_)) => {
                for (position, (_, group)) in entries.iter().enumerate() {
                    for value in group.items() {
                        let at = self.vertex(mark, value, member)?;
                        let vertex = &mut self.network.vertices[at];
                        vertex.tag += &letter(position);
                        vertex.hue.get_or_insert(position as u8);
                    }
                }
                Ok(())
            }
            (Type::Function(..) | Type::Matrix { .. }, ..)
                if self.is_vertex(&key) || mark.is_list() =>
            {
                let (own, count) = (entries.len(), self.positions.len());
                let places: Vec<_> = match mark.is_list() {
                    true if own == count || mark.value.is_none() => (0..own).collect(),
                    true => {
                        return Err(Diagnostic::error(format!(
                            "`{}` has {own} entries for {count} vertices",
                            mark.text
                        )));
                    }
                    false => {
                        entries.iter().map(|(at, _)| self.vertex(mark, at, &key)).try_collect()?
                    }
                };
                let values = places.into_iter().zip(entries.iter().map(|it| it.1));
                if entry == Type::Bool {
                    self.pick(
                        mark,
                        values.filter(|it| *it.1 == Value::Bool(true)).map(|it| it.0).collect(),
                    );
                    return Ok(());
                }
                for (at, value) in values {
                    let vertex = &mut self.network.vertices[at];
                    let comma = if vertex.tag.is_empty() { "" } else { "," };
                    vertex.tag += &format!("{comma}{}", mark.label(value, &entry));
                    vertex.hue.get_or_insert(hue(value, &mark.label(value, &entry)));
                }
                Ok(())
            }
            _ => Err(unfit()),
        }
    }

    fn pick(&mut self, mark: &Argument, chosen: Vec<usize>) {
        let shade = self.next_hue();
        self.network.has_choice = true;
        for at in &chosen {
            let vertex = &mut self.network.vertices[*at];
            vertex.is_chosen = true;
            vertex.hue.get_or_insert(shade);
        }
        let words = chosen.iter().map(|at| &self.network.vertices[*at].name).join(" ");
        self.caption(Line::new(Role::Fill(shade), "[ ]"), mark, words);
    }
}
