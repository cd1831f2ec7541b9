//! A conditional constraint whose graph is too large: the condition and the body are compiled apart,
//! and meet in one Boolean. That is GAC if each is, and they share no variable.

use super::{Chooser, auto};
use crate::{
    budget::{Stop, Work},
    core::{Encoded, Encoding, Literal, Rows, Strength, Table, View},
    encode::Sink,
    lower::{Bound, Conditioned, Form, Placed},
    model::Link,
};
use std::sync::Arc;

/// `request` is the encoding of the body.
pub(super) fn encode(
    whole: &Conditioned,
    sizes: &[u32],
    request: Option<Encoding>,
    chooser: &Chooser,
) -> Work<Encoded> {
    let Conditioned { condition: (condition, asked), body: (body, scope), link } = whole;
    let mut sink = chooser.sink(sizes.to_vec());
    let views = |scope: &[u32]| Vec::from_iter(scope.iter().map(|&position| sink.view(position as usize)));
    let (asked_views, body_views, switch) = (views(asked), views(scope), sink.fresh());
    let mut tie =
        Tie { sink, switch, is_gac: asked.iter().all(|position| !scope.contains(position)), chooser };
    if !tie.by_graph(condition, Link::Iff, &asked_views)? {
        tie.by_halves(condition, Link::Iff, None, &asked_views)?;
    }
    // With a condition this small, it was the body whose graph did not fit.
    if request.is_some() || condition.arity() <= 1 || !tie.by_graph(body, *link, &body_views)? {
        tie.by_halves(body, *link, request, &body_views)?;
    }
    let strength = if tie.is_gac { Strength::Gac } else { Strength::Partial };
    Ok(Encoded { strength, ..tie.sink.finish(Encoding::Split) })
}

/// Ties relations to the literal `switch`.
struct Tie<'s> {
    sink: Sink,
    switch: Literal,
    is_gac: bool,
    chooser: &'s Chooser,
}

impl Tie<'_> {
    /// False if the graph is too large.
    fn by_graph(&mut self, relation: &Arc<Bound>, link: Link, views: &[View]) -> Work<bool> {
        let arity = relation.arity() as u32;
        let is_on = Form::Table(Table { forbidden: false, rows: Rows::from_flat(1, vec![1]) });
        let condition = (Arc::new(Bound { sizes: vec![2], form: is_on }), vec![arity]);
        let form = Form::Conditional(Conditioned {
            condition,
            body: (relation.clone(), (0..arity).collect()),
            link,
        });
        let tied = Bound { sizes: [&relation.sizes[..], &[2]].concat(), form };
        let Some(encoded) = auto::by_graph(&tied, self.chooser)? else { return Ok(false) };
        self.post(&encoded, views, self.switch).map(|()| true)
    }

    /// The switch requires the relation. Under `Iff`, its negation requires the relation's.
    fn by_halves(
        &mut self,
        relation: &Bound,
        link: Link,
        request: Option<Encoding>,
        views: &[View],
    ) -> Work<()> {
        if let (Form::All(parts), Link::Iff, None) = (&relation.form, link, request)
            && relation.negated().is_none()
        {
            return self.by_parts(parts, views);
        }
        self.post(&self.clauses(relation, request)?.conditional(), views, self.switch)?;
        match link {
            Link::When => Ok(()),
            Link::Iff => {
                let negation = self.clauses(&relation.negated().ok_or(Stop::TooBig)?, None)?;
                self.post(&negation.conditional(), views, !self.switch)
            }
        }
    }

    /// A conjunction has no negation of its own, so each part gets a switch, and ours is their conjunction.
    fn by_parts(&mut self, parts: &[Placed], views: &[View]) -> Work<()> {
        let (whole, mut some_fails) = (self.switch, Vec::new());
        for (part, scope) in parts {
            let views = Vec::from_iter(scope.iter().map(|&position| views[position as usize]));
            self.switch = self.sink.fresh();
            if !self.by_graph(part, Link::Iff, &views)? {
                self.by_halves(part, Link::Iff, None, &views)?;
            }
            self.sink.add([!whole, self.switch])?;
            some_fails.push(!self.switch);
        }
        (self.switch, self.is_gac) = (whole, false);
        self.sink.add(some_fails.into_iter().chain([whole]))
    }

    fn clauses(&self, relation: &Bound, request: Option<Encoding>) -> Work<Encoded> {
        match request {
            Some(_) => auto::encode(relation, request, self.chooser),
            None => auto::only_clauses(relation, self.chooser),
        }
    }

    fn post(&mut self, encoded: &Encoded, views: &[View], switch: Literal) -> Work<()> {
        self.is_gac &= encoded.strength == Strength::Gac;
        self.sink.embed(&encoded.clauses, encoded.hidden, &[views, &[View::bit(switch)]].concat())
    }
}
