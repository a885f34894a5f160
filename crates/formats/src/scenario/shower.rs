//! Scenarios of the emission test: those with a `[shower]` table, and any other at LO.

use super::document::{Document, Entry, Section};
use super::model_keys::ModelKeys;
use super::source::ScenarioText;
use super::{CHECK_KEYS, DEFAULT_TOLERANCE, Scenario, read_fraction, read_root};
use crate::shower::{Formula, FormulaParser, Origin, ShowerKind, ShowerLaw, Splitting};
use crate::{Error, names};
use model::{Model, Order, Parton, Scale};
use std::path::Path;

const KEYS: &[&str] =
    &["kind", "allowed", "alpha_s_scale", "factor", "p_gg", "p_gq", "p_qq", "p_qg", "partons"];

/// What every command but `emissions` says of a `[shower]` table.
pub(super) const UNSOLVED: &str = "no solver takes a law of general formulas; `qcdevol emissions` \
    judges a shower by it. Without this table, the law of [model] is solved";

/// The law that a shower is meant to follow, and the tolerance within which it must.
///
/// ```
/// let text = r#"
///     model = { flavours = 5, lambda_qcd = 0.09 }
///     shower = { kind = "final", allowed = "z*(1-z)*m2 > Q^2" }
///     check = { tolerance = 0.03 }
/// "#;
/// assert_eq!(formats::ShowerScenario::parse("dipoles", text, ".")?.tolerance(), 0.03);
/// # Ok::<(), formats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ShowerScenario {
    name: String,
    model: Model,
    law: ShowerLaw,
    tolerance: f64,
    solvable: Option<Scenario>,
}

impl ShowerScenario {
    /// Reads a scenario, which takes its name from the file's.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::build(&name, &ScenarioText::read(path)?)
    }

    /// Parses a scenario whose relative paths start from `folder`.
    pub fn parse(name: &str, text: &str, folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::build(name, &ScenarioText::new(name, text, folder.as_ref(), None)?)
    }

    /// The initial-state shower with the law of an ordinary scenario.
    pub fn of(scenario: &Scenario) -> Result<Self, Error> {
        let document = Document::parse(&scenario.source.file, &scenario.source.toml)?;
        let (model, root) = (scenario.problem().model(), read_root(&document)?);
        Ok(Self {
            name: scenario.name().into(),
            model: model.clone(),
            law: read_law(&root, model, &scenario.source.file)?,
            tolerance: scenario.tolerance(),
            solvable: Some(scenario.clone()),
        })
    }

    fn build(name: &str, source: &ScenarioText) -> Result<Self, Error> {
        let document = Document::parse(&source.file, &source.toml)?;
        let root = read_root(&document)?;
        let has = |table| root.get(table).is_some();
        if !has("shower") || (has("start") && has("output")) {
            return Self::of(&Scenario::build(name, source, None)?);
        }
        let keys = ModelKeys::read(&root)?;
        let model = keys.build().map_err(|cause| document.refusal(cause))?;
        let tolerance = root.section("check", CHECK_KEYS)?.optional("tolerance", read_fraction)?;
        Ok(Self {
            name: name.into(),
            law: read_law(&root, &model, &source.file)?,
            model,
            tolerance: tolerance.unwrap_or(DEFAULT_TOLERANCE),
            solvable: None,
        })
    }

    /// The file's name without folder and extension, or the name given to [`parse`](Self::parse).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The largest |observed/expected − 1| that passes.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The evolution of `[model]`, if `[start]` and `[output]` are there to solve it.
    pub fn solvable(&self) -> Option<&Scenario> {
        self.solvable.as_ref()
    }

    /// The coupling, the flavours and the kernels that the law does not replace.
    #[doc(hidden)]
    pub fn model(&self) -> &Model {
        &self.model
    }

    #[doc(hidden)]
    pub fn law(&self) -> &ShowerLaw {
        &self.law
    }
}

/// The `[shower]` table, with the model's law in place of what it leaves out.
fn read_law(root: &Section, model: &Model, file: &str) -> Result<ShowerLaw, Error> {
    let in_model =
        |key: &str| Origin { file: file.into(), line: None, key: format!("model.{key}") };
    require_a_shower(model, root.get("shower").is_some(), in_model)?;
    let table = root.section("shower", KEYS)?;
    let kind = table.optional("kind", read_kind)?.unwrap_or(ShowerKind::Initial);
    if let (ShowerKind::Final, Some(entry)) = (kind, table.get("p_gq")) {
        return Err(entry.invalid("in the final state, q → qg counts once, as P_qq"));
    }
    let mut parser = FormulaParser { kind, columns: Vec::new() };

    let mut allowed = Vec::new();
    if let Some(entry) = table.get("allowed") {
        for item in entry.items() {
            allowed.extend(parser.inequalities(&item.origin(), item.text()?)?);
        }
    } else if let Some(cut) = model.law().cut {
        allowed = parser.inequalities(&in_model("cut"), &cut.to_string())?;
    }
    let mut given = |key: &str| table.optional(key, |entry| read_formula(entry, &mut parser));
    let (factor, own_scale) = (given("factor")?, given("alpha_s_scale")?);
    let mut kernels = [const { None }; 4];
    for (kernel, splitting) in kernels.iter_mut().zip(Splitting::ALL) {
        *kernel = given(&splitting.name().to_lowercase())?;
    }
    let mut scale = |key: &str, scale: Scale| match &own_scale {
        Some(formula) => Ok(formula.clone()),
        None => {
            let scale =
                Scale::new(model.mu_r() * scale.factor, scale.one_minus_z_power, scale.u_power);
            parser.formula(&in_model(key), &scale.to_string())
        }
    };
    let alpha_s_scales = [
        scale("alpha_s_scale", model.law().alpha_s_scale)?,
        scale("alpha_s_scale_changing", model.law().alpha_s_scale_changing)?,
    ];
    let partons = table.optional("partons", read_partons)?.unwrap_or(Parton::active(6).collect());
    let missing = Origin { file: file.into(), line: None, key: "shower.allowed".into() };
    let cut_origin = table.get("allowed").map_or(missing, Entry::origin);
    let columns = parser.columns;
    Ok(ShowerLaw { kind, allowed, alpha_s_scales, factor, kernels, partons, columns, cut_origin })
}

/// Refuses a model that does not say at what rate a shower emits.
fn require_a_shower(
    model: &Model,
    has_table: bool,
    in_model: impl Fn(&str) -> Origin,
) -> Result<(), Error> {
    let (key, cause) = if model.has_non_sudakov() {
        ("non_sudakov", "the emission test has no non-Sudakov form factor")
    } else if !has_table && model.order() != Order::Lo {
        ("order", "the emission test takes LO kernels, or those of a [shower] table")
    } else if !has_table && model.law().cut.is_none() {
        (
            "evolution",
            "A has no cut, so its soft emissions are endless; give your shower's cut in a [shower] \
             table, such as allowed = \"(1-z)*Q > 1\"",
        )
    } else {
        return Ok(());
    };
    Err(in_model(key).invalid(cause))
}

fn read_kind(entry: &Entry) -> Result<ShowerKind, Error> {
    match entry.text()?.trim().to_lowercase().as_str() {
        "initial" => Ok(ShowerKind::Initial),
        "final" => Ok(ShowerKind::Final),
        _ => Err(entry.expected("initial or final")),
    }
}

fn read_formula(entry: &Entry, parser: &mut FormulaParser) -> Result<Formula, Error> {
    parser.formula(&entry.origin(), &entry.formula()?)
}

/// Each brings its antiparticle.
fn read_partons(entry: &Entry) -> Result<Vec<Parton>, Error> {
    let mut named = Vec::new();
    for item in entry.items() {
        let parton = names::parton(item.formula()?.trim());
        named.push(parton.ok_or_else(|| item.expected("partons, such as [\"g\", \"u\", \"d\"]"))?);
    }
    let counts = |parton: &Parton| named.contains(parton) || named.contains(&parton.anti());
    Ok(Parton::active(6).filter(counts).collect())
}
