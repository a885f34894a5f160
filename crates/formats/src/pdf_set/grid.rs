//! A member file in the `lhagrid1` format: a header, then sub-grids between lines of `---`.

use super::Slice;
use super::info::Info;
use crate::error::quoted;
use crate::{Error, number};

/// Knots are printed with six digits or so, so a scale this near one lies on it.
pub(super) const ROUNDING: f64 = 5e-6;

/// x·f on one stretch of Q.
#[derive(Debug, Clone)]
pub(super) struct Subgrid {
    pub(super) xs: Vec<f64>,
    pub(super) qs: Vec<f64>,
    pub(super) ids: Vec<i32>,
    /// By x, then Q, then parton.
    values: Vec<f64>,
    /// An x knot that stood twice, with different values.
    pub(super) doubtful_x: Option<f64>,
}

/// The header and at least one sub-grid.
pub(super) fn parse(file: &str, text: &str) -> Result<(Info, Vec<Subgrid>), Error> {
    let filled = (1..).zip(text.lines()).filter(|line| !line.1.trim().is_empty());
    let mut lines = filled.filter(|line| !line.1.trim_start().starts_with('#')).peekable();
    // YAML allows a separator above the header too.
    let mut ahead = lines.clone();
    if ahead.next().is_some_and(is_separator)
        && ahead.next().is_some_and(|line| line.1.contains(':'))
    {
        lines.next();
    }
    let header = Info::parse(file, lines.by_ref().take_while(|&line| !is_separator(line)))?;

    let mut reader = GridLines { file, lines, last_line: text.lines().count().max(1) };
    let mut subgrids: Vec<Subgrid> = Vec::new();
    loop {
        subgrids.extend(reader.subgrid(subgrids.last().map(Subgrid::q_max))?.without_repeats());
        if let Some(line) = reader.lines.next().filter(|&line| !is_separator(line)) {
            return Err(Error::invalid(
                file,
                line.0,
                "the sub-grid has more rows than its knots allow",
            ));
        }
        while reader.lines.next_if(|&line| is_separator(line)).is_some() {}
        if reader.lines.peek().is_none() {
            return Ok((header, subgrids));
        }
    }
}

fn is_separator((_, content): (usize, &str)) -> bool {
    content.trim() == "---"
}

struct GridLines<'a, Lines> {
    file: &'a str,
    lines: Lines,
    last_line: usize,
}

impl<'a, Lines: Iterator<Item = (usize, &'a str)>> GridLines<'a, Lines> {
    fn subgrid(&mut self, previous_q: Option<f64>) -> Result<Subgrid, Error> {
        let file = self.file;
        let require = |holds: bool, line: usize, cause: &str| {
            if holds { Ok(()) } else { Err(Error::invalid(file, line, cause)) }
        };
        let rise = |knots: &[f64]| knots[0] > 0.0 && knots.is_sorted();
        let [mut xs, mut qs, mut ids, mut values] = [const { Vec::new() }; 4];

        let line = self.append_line(&mut xs, "the x knots")?;
        let inside = xs.last().is_some_and(|&x| x <= 1.0);
        require(
            xs.chunk_by(f64::eq).count() >= 4 && inside && rise(&xs),
            line,
            "there must be 4 or more rising x knots in (0, 1]",
        )?;
        let line = self.append_line(&mut qs, "the Q knots")?;
        require(!qs.is_empty() && rise(&qs), line, "the Q knots must be positive and rising")?;
        let follows = previous_q.is_none_or(|previous| qs[0] >= previous * (1.0 - ROUNDING));
        require(follows, line, "the sub-grid overlaps the one before it in Q")?;
        let line = self.append_line(&mut ids, "the parton codes")?;
        require(
            ids.iter().all(|id| id.fract() == 0.0),
            line,
            "the parton codes must be whole numbers",
        )?;
        let ids: Vec<i32> =
            ids.into_iter().map(|id| if id == 0.0 { 21 } else { id as i32 }).collect();
        let distinct = std::collections::HashSet::<&i32>::from_iter(&ids).len() == ids.len();
        require(distinct, line, "a parton has two columns (0 and 21 are both the gluon)")?;

        for row in 1..=xs.len() * qs.len() {
            let line = self.append_line(&mut values, "the rest of the sub-grid's rows")?;
            if values.len() != row * ids.len() {
                let found = values.len() - (row - 1) * ids.len();
                let cause = format!(
                    "found {found} values for {} partons; the file is truncated or damaged",
                    ids.len()
                );
                return Err(Error::invalid(file, line, cause));
            }
        }
        Ok(Subgrid { xs, qs, ids, values, doubtful_x: None })
    }

    /// Adds the next line's numbers to `numbers`, and returns that line's own number.
    fn append_line(&mut self, numbers: &mut Vec<f64>, what: &str) -> Result<usize, Error> {
        let (line, content) = self.lines.next().unwrap_or((self.last_line, "---"));
        if is_separator((line, content)) {
            let cause = format!("{what} are missing; the file is truncated or damaged");
            return Err(Error::invalid(self.file, line, cause));
        }
        for word in content.split_whitespace().take_while(|word| !word.starts_with('#')) {
            let mut rest = word;
            while !rest.is_empty() {
                let (first, after) = rest.split_at(end_of_first_number(rest));
                let number = number::parse(first).filter(|number| number.is_finite());
                numbers.push(number.ok_or_else(|| {
                    Error::invalid(
                        self.file,
                        line,
                        format!("{} is not a finite number", quoted(word)),
                    )
                })?);
                rest = after;
            }
        }
        Ok(line)
    }
}

/// Fields of a fixed width may touch, as in `1.0e+00-2.0e-01` and `0.0e+000.0e+00`.
fn end_of_first_number(word: &str) -> usize {
    let Some((point, _)) = word.match_indices('.').nth(1) else { return word.len() };
    let end = match word.as_bytes()[..point] {
        [.., b'0'..=b'9', b'-', b'0'..=b'9'] => point - 2,
        [.., b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] => point - 1,
        _ => return word.len(),
    };
    if word[..end].contains(['e', 'E', 'd', 'D']) { end } else { word.len() }
}

impl Subgrid {
    /// Cuts the grid in two at each repeated Q knot, and keeps the later of repeated x knots.
    fn without_repeats(&self) -> Vec<Self> {
        let (width, per_x) = (self.ids.len(), self.qs.len() * self.ids.len());
        let at_x = |knot: usize| &self.values[knot * per_x..][..per_x];
        let (repeated, kept): (Vec<usize>, Vec<usize>) =
            (0..self.xs.len()).partition(|&knot| self.xs.get(knot + 1) == Some(&self.xs[knot]));
        let doubtful = repeated.into_iter().find(|&knot| at_x(knot) != at_x(knot + 1));
        let mut first = 0;
        let part = |qs: &[f64]| {
            let own = first * width..(first + qs.len()) * width;
            first += qs.len();
            Self {
                xs: kept.iter().map(|&knot| self.xs[knot]).collect(),
                qs: qs.to_vec(),
                ids: self.ids.clone(),
                values: kept.iter().flat_map(|&knot| &at_x(knot)[own.clone()]).copied().collect(),
                doubtful_x: doubtful.map(|knot| self.xs[knot]),
            }
        };
        self.qs.chunk_by(|low, high| low < high).map(part).collect()
    }

    pub(super) fn q_max(&self) -> f64 {
        self.qs[self.qs.len() - 1]
    }

    /// x·f at the knot with these indices. It is 0 for a particle that has no column.
    pub(super) fn value(&self, x: usize, q: usize, id: i32) -> f64 {
        let column = self.ids.iter().position(|&own| own == id);
        column.map_or(0.0, |column| self.values[(x * self.qs.len() + q) * self.ids.len() + column])
    }

    /// One column at each x knot, for the Q knot of that index.
    pub(super) fn on_knot(&self, column: usize, knot: usize) -> impl Iterator<Item = f64> {
        let first = knot * self.ids.len() + column;
        self.values[first..].iter().step_by(self.qs.len() * self.ids.len()).copied()
    }

    /// The index of the knot on which `q` lies.
    pub(super) fn knot_at(&self, q: f64) -> Option<usize> {
        self.qs.iter().position(|knot| (q / knot - 1.0).abs() <= ROUNDING)
    }

    /// The values at `q`, if it lies on this stretch.
    pub(super) fn slice(&self, q: f64) -> Option<Slice> {
        if !(self.qs[0] * (1.0 - ROUNDING)..=self.q_max() * (1.0 + ROUNDING)).contains(&q) {
            return None;
        }
        let columns = self.ids.iter().enumerate().map(|(column, &id)| (id, self.at(column, q)));
        Some(Slice { xs: self.xs.clone(), columns: columns.collect() })
    }

    /// One column at each x knot: a knot's own values, or a cubic in ln Q through the nearest four.
    pub(super) fn at(&self, column: usize, q: f64) -> Vec<f64> {
        if let Some(knot) = self.knot_at(q) {
            return self.on_knot(column, knot).collect();
        }
        let end = (self.qs.partition_point(|&knot| knot < q) + 2).max(4).min(self.qs.len());
        let stencil = end.saturating_sub(4)..end;
        let mut values = vec![0.0; self.xs.len()];
        for knot in stencil.clone() {
            let others = stencil.clone().filter(|&other| other != knot).map(|other| self.qs[other]);
            let weight: f64 =
                others.map(|other| (q / other).ln() / (self.qs[knot] / other).ln()).product();
            values
                .iter_mut()
                .zip(self.on_knot(column, knot))
                .for_each(|(sum, value)| *sum += weight * value);
        }
        values
    }
}
