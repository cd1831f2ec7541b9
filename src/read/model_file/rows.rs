//! `allowed` and `forbidden`: rows in place, or in a file.

use super::{
    constraint::{Context, Scopes},
    tree::{Field, Kind, Record},
};
use crate::{
    core::{ANY, Value},
    error::{Error, Result},
    model::Relation,
    read::{
        Draft, Sheets, Text, counted, format,
        table::{self, Grid, Notation, ParsedTable, hints},
        text::quoted,
    },
};
use std::sync::Arc;

/// The keys that stand beside the path of a table.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct TableKeys {
    notation: Notation,
    pub sheet: Sheets,
}

impl TableKeys {
    pub const NAMES: [&str; 4] = ["any", "lists", "matrix", "sheet"];

    /// `default` stands in for the keys that the constraint leaves out.
    pub fn read(constraint: &Record, names_a_table: bool, default: &Notation) -> Result<TableKeys> {
        let fields = Self::NAMES.map(|key| constraint.get(key));
        if !names_a_table {
            let Some((key, Some(field))) = Self::NAMES.iter().zip(fields).find(|(_, field)| field.is_some())
            else {
                return Ok(TableKeys::default());
            };
            let error = field.error(format!("`{key}` goes only beside the path of a table"));
            return Err(error.with_help("remove it, or give a file's path as `allowed` or `forbidden`"));
        }
        let [any, lists, matrix, sheet] = fields;
        let text = |field: Field, what| match field.kind() {
            Kind::Integer(number) => Ok(number.to_string()),
            _ => field.string(what).map(String::from),
        };
        let any = match any {
            Some(marks) => {
                marks.one_or_many().map(|mark| text(mark, "a mark in quotes")).collect::<Result<_>>()?
            }
            None => default.any.clone(),
        };
        let lists = match lists.map(|field| (field, field.kind())) {
            Some((_, Kind::Bool(lists))) => *lists,
            Some((field, _)) => return Err(field.expected("`true` or `false`")),
            None => default.lists,
        };
        let sheet = match sheet {
            Some(name) => Sheets::Named(vec![text(name, "the name of one sheet")?]),
            None => Sheets::First,
        };
        let matrix = matrix.map(|name| name.string("the name of the header's variable")).transpose()?;
        Ok(TableKeys { notation: Notation::new(&any, lists, matrix), sheet })
    }
}

pub(super) fn read(
    context: &mut Context,
    field: Field,
    scopes: &mut Scopes,
    forbidden: bool,
) -> Result<Arc<Relation>> {
    if field.as_string().is_none() {
        let grid = in_place(field, scopes.arity()?)?;
        return fit(grid, field.text, scopes, forbidden, context.draft).map(Arc::new);
    }
    let key = if forbidden { "forbidden" } else { "allowed" };
    context.relation_in_file(key, field, scopes, |context, text, scopes| {
        if context.table.sheet != Sheets::First && !text.is_sheet() {
            return Err(field.error("this is no workbook, so it has no sheets").with_help("remove `sheet`"));
        }
        format::require_table(text, context.draft)?;
        let ParsedTable { names, grid, as_matrix, .. } =
            table::parse(text, &context.table.notation, context.draft)?;
        let draft = &mut *context.draft;
        let advised = |error| table::unless_matrix(as_matrix.as_ref(), error);
        if scopes.lists.is_empty() {
            let variable = |(name, place): &(String, &str)| {
                let unknown = || text.blame(place, context.arrays.unknown(name, draft, Vec::new()));
                draft.variable(name).ok_or_else(unknown)
            };
            scopes.lists.push(names.iter().map(variable).collect::<Result<_>>().map_err(advised)?);
        }
        scopes.require_arity(names.len(), "the table has", "column").map_err(advised)?;
        if let [scope] = &scopes.lists[..] {
            let elsewhere = |(position, (name, _)): &(usize, &(String, &str))| {
                draft
                    .variable(name)
                    .is_some_and(|variable| scope[*position] != variable && scope.contains(&variable))
            };
            if let Some((position, (name, _))) = names.iter().enumerate().find(elsewhere) {
                let (column, variable) = (quoted(name), quoted(draft.name(scope[position])));
                let warning =
                    field.error(format!("columns go by position, so column {column} stands for {variable}"));
                draft.warn(warning.with_help("leave out `scope` to match the columns by name"));
            }
        }
        hints::warn(&grid, &context.table.notation, &scopes.lists[0], text, draft);
        fit(grid, text, scopes, forbidden, draft)
    })
}

fn in_place(field: Field<'_>, arity: usize) -> Result<Grid<'_>> {
    let mut grid = Grid::new(arity);
    for row in field.list("a list of rows, or the path of a CSV file")? {
        if arity > 1 && !matches!(row.kind(), Kind::List(_)) {
            return Err(row
                .expected("a row")
                .with_help("each row is a list of its own, as in [[1, 2], [2, 1]]"));
        }
        let cells = row.one_or_many();
        if cells.len() != arity {
            let message = format!(
                "the row has {}, but the scope has {}",
                counted(cells.len(), "value"),
                counted(arity, "variable")
            );
            return Err(row.error(message).with_help(r#"give one value for each variable, or "*" for any"#));
        }
        for (cell, column) in cells.zip(&mut grid.columns) {
            grid.cells.push(if cell.as_string() == Some("*") { ANY } else { cell.intern(column)? });
        }
    }
    Ok(grid)
}

fn fit(grid: Grid, text: &Text, scopes: &Scopes, forbidden: bool, draft: &mut Draft) -> Result<Relation> {
    let known: Vec<_> =
        (0..grid.columns.len()).map(|position| scopes.vocabulary_at(position, draft)).collect();
    let star = Value::from("*");
    if known.iter().any(|known| known.contains(&star)) && grid.has_wildcards() {
        draft.warn(text.blame_file(Error::input("in a row, `*` is any value, not the value `*`")));
    }
    grid.finish(forbidden, &known, text, draft)
}
