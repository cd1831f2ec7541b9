//! The syntax of a PLA file, as espresso reads it.

use super::keywords::Keywords;
use crate::{
    core::{ANY, Rows},
    error::{Error, Result},
    limits,
    read::{Text, counted, too_many},
};

/// What a cube says of one output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Says {
    On,
    Off,
    Free,
    Nothing,
}

impl Says {
    pub fn opposite(self) -> Says {
        match self {
            Says::On => Says::Off,
            Says::Off => Says::On,
            Says::Free | Says::Nothing => self,
        }
    }
}

pub(super) struct Pla<'a> {
    /// From `.ilb` and `.ob`, or else made up.
    pub input_names: Vec<String>,
    pub output_names: Vec<String>,
    /// The inputs of each cube, with `ANY` for `-`.
    pub cubes: Rows,
    /// For each cube, what it says of each output, and where it starts.
    says: Vec<Says>,
    pub places: Vec<&'a str>,
    /// Each output where no cube speaks of it.
    pub otherwise: Vec<Says>,
    pub warnings: Vec<Error>,
}

impl Pla<'_> {
    /// The cubes that say this of an output.
    pub fn saying(&self, output: usize, says: Says) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.cubes.len()).filter(move |cube| self.says[cube * self.output_names.len() + output] == says)
    }
}

pub(super) fn parse(text: &Text) -> Result<Pla<'_>> {
    let (mut keywords, mut cells, mut says, mut places) =
        (Keywords::default(), Vec::new(), Vec::new(), Vec::new());
    // A cube may go on over several lines, but ends with one.
    let mut column = 0;
    let mut is_first = true;
    for whole in text.content().lines().map(str::trim) {
        let line = whole.split('#').next().unwrap_or(whole).trim_end();
        if keywords.read(whole, text, !places.is_empty()).map_err(|error| text.blame(whole, error))? {
            is_first &= line.is_empty();
            if keywords.is_ended {
                break;
            }
            continue;
        }
        // Some files have their name on the first line.
        if std::mem::take(&mut is_first) && line.starts_with(char::is_alphabetic) {
            continue;
        }
        let (inputs, outputs) = keywords.widths().map_err(|error| text.blame(line, error))?;
        places.extend((column == 0).then_some(line));
        for (at, symbol) in
            line.char_indices().filter(|&(_, symbol)| !symbol.is_whitespace() && symbol != '|')
        {
            let unexpected = |wanted| {
                text.misspelt(&line[at..at + symbol.len_utf8()], Error::input(format!("expected {wanted}")))
            };
            match symbol {
                _ if column == inputs + outputs => {
                    return Err(wrong_width(text, places[places.len() - 1], inputs, outputs));
                }
                _ if column >= inputs => {
                    says.push(keywords.output(symbol).ok_or_else(|| unexpected("an output: 1, 0, - or ~"))?)
                }
                '0' | '1' => cells.push(u32::from(symbol == '1')),
                '-' | '2' | 'x' | 'X' => cells.push(ANY),
                _ => return Err(unexpected("an input: 0, 1 or -")),
            }
            column += 1;
        }
        column %= inputs + outputs;
        if cells.len() + says.len() > limits::TABLE_CELLS {
            return Err(too_many("cells", limits::TABLE_CELLS, "minimise it first, or split it"));
        }
    }
    let (inputs, outputs) = keywords.widths()?;
    if column > 0 {
        return Err(wrong_width(text, places[places.len() - 1], inputs, outputs));
    }
    let miscount = keywords.cubes.filter(|&(stated, _)| stated != places.len()).map(|(stated, place)| {
        let warning = text
            .error(place, format!("this says {}, but there are {}", counted(stated, "cube"), places.len()));
        warning.with_help("check that the file is whole")
    });
    keywords.warnings.extend(miscount);
    let mut otherwise = vec![keywords.otherwise(); outputs];
    for output in keywords.complemented(text)? {
        let each = says.iter_mut().skip(output).step_by(outputs);
        each.chain([&mut otherwise[output]]).for_each(|says| *says = says.opposite());
    }
    Ok(Pla {
        input_names: keywords.input_names.finish("x", inputs, text)?,
        output_names: keywords.output_names.finish("y", outputs, text)?,
        cubes: Rows::from_flat(inputs, cells),
        says,
        places,
        otherwise,
        warnings: keywords.warnings,
    })
}

fn wrong_width(text: &Text, cube: &str, inputs: usize, outputs: usize) -> Error {
    let message =
        format!("this cube does not have {} and {}", counted(inputs, "input"), counted(outputs, "output"));
    text.error(cube, message).with_help("mend it, or `.i` and `.o`")
}
