//! XCSP instances, in version 3 and version 2.1.

mod tuples;
mod v2;
mod v3;
mod xml;

use super::{Draft, ReadOptions, Text, format::SecondStep, too_many};
use crate::{
    error::{Error, Result},
    limits::XCSP_CONSTRAINTS,
};
use roxmltree::Document;
use xml::Element;

pub(super) fn recognises(content: &str) -> bool {
    content.trim_start().starts_with('<')
}

pub(super) fn read<'a>(text: &'a Text, _: &ReadOptions, draft: &mut Draft<'a>) -> Result<SecondStep<'a>> {
    tuples::expect_listings(text, draft)?;
    let document = xml::parse(text)?;
    let root = instance(text, &document);
    if root.name() != "instance" {
        return Err(root.blame(Error::input("this is not an XCSP instance, whose root is <instance>")));
    }
    if root.children().any(|child| matches!(child.name(), "presentation" | "domains")) {
        v2::declare(root, draft)?;
        return Ok(Box::new(move |draft| v2::post(instance(text, &document), draft)));
    }
    let names = v3::declare(root, draft)?;
    Ok(Box::new(move |draft| v3::post(instance(text, &document), &names, draft)))
}

fn instance<'d>(text: &'d Text, document: &'d Document<'d>) -> Element<'d> {
    Element { text, node: document.root_element() }
}

fn check_posted(count: usize) -> Result<()> {
    if count > XCSP_CONSTRAINTS {
        return Err(too_many("constraints in one XCSP file", XCSP_CONSTRAINTS, "split the model"));
    }
    Ok(())
}
