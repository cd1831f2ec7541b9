//! `<group>` and `<slide>`, which post one template many times.

use super::{
    Reader,
    arguments::{Actual, Arguments, split_parameter},
    kind_reader,
    reified::REIFYING,
};
use crate::{
    constraints::Statement,
    error::Result,
    model::Expr,
    read::{counted, xcsp::xml::Element},
};
use std::rc::Rc;

struct Template<'r> {
    element: Element<'r>,
    /// One more than its highest `%i`.
    numbered: usize,
    /// Whether it has `%...`.
    open_ended: bool,
    /// The `id` of its group or slide.
    id: Option<&'r str>,
    /// Whether it has drawn the warning about arguments that it does not use.
    warned: bool,
}

/// A `<list>` of a slide.
struct Track {
    terms: Vec<Expr>,
    offset: usize,
    collect: usize,
}

impl<'r> Reader<'r, '_> {
    pub(super) fn group(&mut self, group: Element<'r>) -> Result<()> {
        group.allow_attributes(&[])?;
        let mut template = self.template(group, "args")?;
        for (index, args) in group.all("args").enumerate() {
            args.allow_attributes(&["as"])?;
            let arguments =
                self.read_arguments(args, template.numbered).map_err(|error| args.blame(error))?;
            self.instance(&mut template, index, arguments, args)?;
        }
        Ok(())
    }

    pub(super) fn slide(&mut self, slide: Element<'r>) -> Result<()> {
        slide.allow_attributes(&["circular"])?;
        let circular = slide.choice("circular", &["false", "true"])? == "true";
        let mut template = self.template(slide, "list")?;
        let mut tracks: Vec<Track> = slide.all("list").map(|list| self.track(list)).collect::<Result<_>>()?;
        if let [only] = &mut tracks[..] {
            if !template.open_ended {
                // A lone list fills the template, whatever its `collect` says.
                only.collect = template.numbered.max(1);
            } else if slide.require("list")?.attribute("collect").is_none() {
                let error = slide.error("`%...` leaves the length of this <slide>'s windows open");
                return Err(
                    error.with_help("give its <list> the attribute `collect`, or number the parameters")
                );
            }
        }
        let windows = |track: &Track| match circular {
            true => track.terms.len().div_ceil(track.offset),
            false => track.terms.len().checked_sub(track.collect).map_or(0, |slack| slack / track.offset + 1),
        };
        let count = tracks.first().map(windows).ok_or_else(|| slide.error("<slide> has no <list>"))?;
        // The first list decides how many windows there are.
        for (track, list) in tracks.iter().zip(slide.all("list")).filter(|(track, _)| windows(track) < count)
        {
            if track.terms.is_empty() {
                return Err(list.error("this <list> of the <slide> is empty"));
            }
            self.draft.warn(list.error("this <list> has fewer windows than the first, so it starts over"));
        }
        let width = tracks.iter().map(|track| track.collect).fold(0, usize::saturating_add);
        self.draft.expect_terms(count.saturating_mul(width))?;
        for index in 0..count {
            let mut all = Vec::new();
            self.draft.start_list();
            for Track { terms, offset, collect } in &tracks {
                let start = index * (offset % terms.len());
                for place in start..start + collect {
                    all.push(Actual::Term(self.draft.copy(&terms[place % terms.len()])?));
                }
            }
            let arguments = Arguments { all, numbered: template.numbered, ..Arguments::default() };
            self.instance(&mut template, index, arguments, slide)?;
        }
        Ok(())
    }

    fn track(&mut self, list: Element<'r>) -> Result<Track> {
        list.allow_attributes(&["as", "offset", "collect"])?;
        let positive = |name| match list.integer_attribute(name)? {
            None => Ok(1),
            Some(number @ 1..) => Ok(number.try_into().unwrap_or(usize::MAX)),
            Some(_) => Err(list.error(format!("`{name}` must be at least 1"))),
        };
        Ok(Track {
            offset: positive("offset")?,
            collect: positive("collect")?,
            terms: self.indexed_terms(list)?,
        })
    }

    /// The one child of a group or slide that is not named `other`.
    fn template(&self, parent: Element<'r>, other: &str) -> Result<Template<'r>> {
        parent.allow_no_text()?;
        let mut candidates = parent.children().filter(|child| child.name() != other);
        let (Some(element), None) = (candidates.next(), candidates.next()) else {
            return Err(parent
                .error(format!("<{}> needs exactly one constraint beside its <{other}>", parent.name())));
        };
        kind_reader(element)?;
        let mut template =
            Template { element, numbered: 0, open_ended: false, id: parent.attribute("id"), warned: false };
        let holders = element.children().map(|child| self.aliased(child)).chain([Ok(element)]);
        for holder in holders.collect::<Result<Vec<_>>>()? {
            let texts = holder.node.children().filter(|node| node.is_text()).filter_map(|node| node.text());
            let texts = texts.chain(REIFYING.iter().filter_map(|name| holder.attribute(name)));
            for (parameter, _) in texts.flat_map(|text| text.split('%').skip(1)).map(split_parameter) {
                template.numbered = template
                    .numbered
                    .max(parameter.parse().map_or(0, |index: usize| index.saturating_add(1)));
                template.open_ended |= parameter == "...";
            }
        }
        Ok(template)
    }

    fn instance(
        &mut self,
        template: &mut Template<'r>,
        index: usize,
        arguments: Arguments<'r>,
        origin: Element,
    ) -> Result<()> {
        let (wanted, given) = (template.numbered, arguments.all.len());
        let mismatch = || {
            format!(
                "the template has {}, but gets {}",
                counted(wanted, "parameter"),
                counted(given, "argument")
            )
        };
        if given < wanted {
            return Err(origin
                .error(mismatch())
                .with_help("give one for each; a range or a set is one argument"));
        }
        if given > wanted && !template.open_ended && !std::mem::replace(&mut template.warned, true) {
            self.draft.warn(origin.error(format!("{}; the rest are ignored", mismatch())));
        }
        self.arguments = Rc::new(arguments);
        self.constraint(template.element, template.id.map(|id| format!("{id}[{index}]")), origin)?;
        self.arguments = Rc::default();
        Ok(())
    }
}
