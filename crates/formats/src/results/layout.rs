//! What the columns hold, given the whole header.

use super::Quantity;
use super::role::{ErrorPart, Role, Side, is_sigma};
use crate::error::quoted;
use crate::names::plain;
use model::{Observable, Parton};

/// Whether the names hold an x and a value.
pub(super) fn is_header(names: &[String]) -> bool {
    // A row is dismissed by this alone.
    let is_x = |name: &String| {
        name.contains(['x', 'X']) && matches!(Role::named(name), Role::X(_) | Role::Low(_))
    };
    names.iter().any(is_x)
        && names.iter().any(|name| {
            is_sigma(name) || plain(name) == "xup" || matches!(Role::named(name), Role::Value(..))
        })
}

/// The role of each column, or why the header cannot be used.
pub(super) fn roles(names: &[String]) -> Result<Vec<Role>, String> {
    let alone: Vec<Role> = names.iter().map(|name| Role::named(name)).collect();
    let roles = (0..names.len()).map(|index| in_context(names, &alone, index));
    let mut roles = roles.collect::<Result<Vec<_>, _>>()?;
    require_plain_quarks(names, &roles)?;
    give_errors_to_their_values(&mut roles)?;
    for (index, role) in roles.iter().enumerate() {
        if let Some(earlier) = roles[..index].iter().position(|other| role.clashes_with(*other)) {
            return Err(format!(
                "the columns {} and {} are ambiguous, because they hold the same thing; rename one",
                quoted(&names[earlier]),
                quoted(&names[index])
            ));
        }
    }
    let has = |is: fn(&Role) -> bool| roles.iter().any(is);
    let has_low = has(|role| matches!(role, Role::Low(_)));
    let faults = [
        (
            has_low != has(|role| matches!(role, Role::High(_))),
            "bins need both columns x_low and x_high",
        ),
        (
            !has_low && !has(|role| matches!(role, Role::X(_))),
            "no column is named x, or x_low and x_high",
        ),
        (
            !has(|role| matches!(role, Role::Value(..))),
            "no column is named xf or f, or after a parton",
        ),
        (
            has(|role| matches!(role, Role::Value(None, _))) && !roles.contains(&Role::Parton),
            "no column is named parton; add one, or name the values' column after their parton",
        ),
    ];
    faults.into_iter().find(|fault| fault.0).map_or(Ok(roles), |fault| Err(fault.1.into()))
}

/// Settles the names that mean one thing or another, depending on their neighbours.
fn in_context(names: &[String], alone: &[Role], index: usize) -> Result<Role, String> {
    let (name, plain_name) = (&names[index], plain(&names[index]));
    let is_long = alone.contains(&Role::Parton);
    let has_name = |among: &[&str]| names.iter().any(|name| among.contains(&&*plain(name)));
    let has_value = |owner| match owner {
        Some(_) => !is_long && alone.iter().any(|role| role.observable() == owner),
        None => is_long,
    };
    let is_difference = |name: &String| Role::difference(name).is_some_and(has_value);
    let error = |owner| Role::Error(owner, ErrorPart::Total, Side::Both);
    Ok(match alone[index] {
        _ if name.is_empty() && index == 0 => Role::Idle,
        _ if is_sigma(name)
            && !is_long
            && !alone.contains(&Role::Value(Some(Observable::Singlet), Quantity::Xf)) =>
        {
            Role::Value(Some(Observable::Singlet), Quantity::Xf)
        }
        _ if is_long && plain_name.starts_with("xd") && plain_name.parse::<Quantity>().is_ok() => {
            Role::Value(None, Quantity::Xf)
        }
        Role::Value(Some(_), _) | Role::Error(Some(_), ..) if is_long => Role::Unknown,
        Role::High(_)
            if plain_name == "xup" && !alone.iter().any(|role| matches!(role, Role::Low(_))) =>
        {
            Role::Value(Some(Parton::U.into()), Quantity::Xf)
        }
        // A lower and an upper bound.
        Role::Value(..) if plain_name == "ub" && has_name(&["lb"]) => Role::Unknown,
        Role::Value(..) if plain_name == "db" && is_difference(name) => {
            let unknown = names.iter().zip(alone).filter(|column| *column.1 == Role::Unknown);
            match (
                has_name(&["ub", "sb", "cb", "bb", "tb"]),
                unknown.map(|column| column.0).any(is_difference),
            ) {
                (true, false) => alone[index],
                (false, true) => error(Some(Parton::B.into())),
                _ => {
                    return Err(format!(
                        "the column {} is ambiguous; name it dbar or b_error",
                        quoted(name)
                    ));
                }
            }
        }
        Role::Unknown if is_difference(name) => error(Role::difference(name).flatten()),
        Role::Error(owner @ Some(_), ..)
            if !(has_value(owner)
                || owner == Some(Observable::Singlet) && has_name(&["sigma", "σ"])) =>
        {
            Role::Idle
        }
        role => role,
    })
}

/// xFitter prints U = u + c and D = d + s + b, in capitals beside a small g.
fn require_plain_quarks(names: &[String], roles: &[Role]) -> Result<(), String> {
    let stem = |name: &str| name.trim_start_matches(['x', 'X', '*', '_', ' ']).chars().next();
    let partons =
        || names.iter().zip(roles).filter_map(|(name, role)| Some((name, role.observable()?)));
    let is_capital_sum = |(name, observable): &(&String, Observable)| {
        let is_light =
            matches!(observable, Observable::Parton(parton) if parton.pdg_id().abs() <= 2);
        let is_short = matches!(plain(name).trim_start_matches('x'), "u" | "d" | "ubar" | "dbar");
        is_light && is_short && matches!(stem(name), Some('U' | 'D'))
    };
    let Some((name, _)) = partons().find(is_capital_sum) else { return Ok(()) };
    let others: Vec<_> = partons().filter(|column| !is_capital_sum(column)).collect();
    let case_matters = others.iter().any(|other| stem(other.0).is_some_and(char::is_lowercase))
        || others.is_empty() && names.iter().any(|name| name == "x");
    if case_matters || names.iter().any(|name| plain(name) == "usea") {
        return Err(format!(
            "the column {} is ambiguous: U and D may be quarks, or xFitter's sums u+c and d+s+b; \
             say which by renaming them, or by declaring the columns",
            quoted(name)
        ));
    }
    Ok(())
}

/// An error that names no parton belongs to the only value, or to the one before it if each has one.
fn give_errors_to_their_values(roles: &mut [Role]) -> Result<(), String> {
    let is_unowned = |role: &Role| matches!(role, Role::Error(None, ..));
    let values: Vec<usize> =
        (0..roles.len()).filter(|&index| matches!(roles[index], Role::Value(..))).collect();
    let Some(first) = roles.iter().position(is_unowned) else { return Ok(()) };
    let is_followed = |&index: &usize| matches!(roles.get(index + 1), Some(Role::Error(..)));
    if values.len() > 1 && !(values.iter().all(is_followed) && values[0] < first) {
        return Err(
            "the column of errors is ambiguous; name each after its parton, as in g_error".into()
        );
    }
    for index in first..roles.len() {
        let owner = values.iter().rfind(|&&value| value < index).or(values.first());
        if let (Role::Error(None, part, side), Some(&owner)) = (roles[index], owner) {
            roles[index] = Role::Error(roles[owner].observable(), part, side);
        }
    }
    Ok(())
}
