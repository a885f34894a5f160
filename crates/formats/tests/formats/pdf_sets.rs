use crate::{assert_close, assert_notice, assert_refused};
use formats::{Error, Scenario};
use model::{Order, Parton};
use std::fs;

pub(crate) const INFO: &str = "# A toy
SetDesc: 'Two members: the second has
  twice the partons'
Format: lhagrid1
NumMembers: 2
OrderQCD: 1   # NLO
FlavorScheme: variable
NumFlavors: 5
QMax: 80
MCharm: 1.5
MBottom: 5
MTop: 172
AlphaS_MZ: 0.118
AlphaS_Qs: [2, 5,
   5, 80]
AlphaS_Vals: [0.3, 0.2, 0.2, 0.12]
";

/// Cubic in ln x and linear in ln Q, so interpolation is exact. It jumps at the threshold.
fn xf(id: i32, x: f64, q: f64, upper: bool) -> f64 {
    let absent = id == 6 || (id == 5 && !upper);
    if absent { 0.0 } else { -f64::from(id + 1) * x.ln().powi(3) * (q.ln() + f64::from(upper)) }
}

/// With a gluon numbered 0, a photon, a top column, comments, odd spaces and no closing separator.
pub(crate) fn member(header: &str, factor: f64) -> String {
    let xs = [1e-4, 1e-3, 0.03, 0.1, 0.5, 0.9];
    let ids = [-2, 0, 2, 4, 5, 6, 22];
    let mut text = format!("PdfType: central\n{header}");
    for (qs, upper) in [(&[2.0, 3.0, 5.0][..], false), (&[5.0, 10.0, 20.0, 40.0, 80.0], true)] {
        text += &format!(" ---\n# a comment\n{xs:?}\n{qs:?}\n{ids:?}\n");
        for (x, &q) in xs.iter().flat_map(|&x| qs.iter().map(move |q| (x, q))) {
            text += &format!("{:?}\n", ids.map(|id| factor * xf(id, x, q, upper)));
        }
    }
    text.replace(['[', ',', ']'], " ")
}

pub(crate) fn scenario_from(
    info: &str,
    grid: &str,
    model: &str,
    start: &str,
) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    let set = folder.path().join("Renamed");
    fs::create_dir(&set).unwrap();
    fs::write(set.join("Toy.info"), info).unwrap();
    fs::write(set.join("Toy_0000.dat"), grid).unwrap();
    fs::write(set.join("Toy_0001.dat"), member("AlphaS_MZ: 0.12\n", 2.0)).unwrap();
    let text = format!("[model]\n{model}\n[start]\nlhapdf = 'Renamed'\n{start}\n[output]\nq = 80");
    let scenario = Scenario::parse("s.toml", &text, folder.path())?;
    if start.contains("# then the next") { scenario.with_member(1) } else { Ok(scenario) }
}

fn scenario(model: &str, start: &str) -> Result<Scenario, Error> {
    scenario_from(INFO, &member("", 1.0), model, start)
}

const A: &str = "evolution = 'A'";

#[test]
fn the_set_gives_the_start_the_order_the_masses_and_the_coupling() {
    let scenario = scenario(A, "").unwrap();
    let (model, start) = (scenario.problem().model(), scenario.problem().start());
    assert_eq!((model.order(), model.flavours().masses()), (Order::Nlo, &[1.5, 5.0][..]));
    assert_eq!((model.coupling().reference(), start.q()), (Some((0.3, 2.0)), 2.0));
    for (parton, id) in [(Parton::G, 0), (Parton::UBAR, -2), (Parton::C, 4)] {
        assert_close(start.xf(parton, 0.01), xf(id, 0.01, 2.0, false), 1e-12);
    }
    assert_eq!((scenario.members(), scenario.set_info("NumFlavors")), (Some(2), Some("5")));
    for part in ["order = NLO", "masses = [1.5, 5.0]", "the photon", "last x is 0.9", "α_s(5 GeV)"]
    {
        assert_notice(scenario.notices(), part);
    }
}

#[test]
fn scales_on_boundaries_and_between_knots_work() {
    for (q, upper) in
        [(2.0, false), (2.5, false), (4.99, false), (5.0, true), (33.0, true), (80.0, true)]
    {
        let scenario = scenario(A, &format!("q = {q}")).unwrap();
        for (parton, id) in [(Parton::U, 2), (Parton::B, 5)] {
            for x in [1e-4, 0.2, 0.9] {
                assert_close(scenario.problem().start().xf(parton, x), xf(id, x, q, upper), 1e-11);
            }
        }
    }
    for q in ["q = 1.99", "q = 81", "q = nan"] {
        assert_refused(scenario(A, q), &["line 5: start.q", "from 2 to 80 GeV"]);
    }
}

#[test]
fn the_scenario_wins_and_b_and_c_take_fixed_flavours_at_lo() {
    let cut = scenario("evolution = 'C'\nkt_min = 1", "").unwrap();
    let model = cut.problem().model();
    assert_eq!((model.order(), model.flavours()), (Order::Lo, &model::Flavours::fixed(4).unwrap()));
    assert_notice(cut.notices(), "though the set is NLO");

    let own = scenario("evolution = 'A'\nflavours = 3\nlambda_qcd = 0.2", "").unwrap();
    assert_eq!(own.problem().model().coupling().landau_pole(), 0.2);
    assert_eq!(own.problem().start().xf(Parton::C, 0.1), 0.0);
    assert_notice(own.notices(), "c (momentum");
}

#[test]
fn a_member_brings_its_own_coupling() {
    for start in ["member = 1", "# then the next"] {
        let scenario = scenario(A, start).unwrap();
        assert_eq!(scenario.problem().model().coupling().reference(), Some((0.12, 91.1876)));
        assert_close(
            scenario.problem().start().xf(Parton::G, 0.1),
            2.0 * xf(0, 0.1, 2.0, false),
            1e-12,
        );
    }
    assert_refused(scenario(A, "member = 2"), &["start.member", "0 to 1"]);
}

#[test]
fn optional_keys_may_be_missing() {
    let bare = scenario_from("AlphaS_MZ: 0.118", &member("", 1.0), A, "").unwrap();
    assert_eq!(
        (bare.members(), bare.problem().model().flavours().masses()),
        (Some(2), &[2.0, 5.0][..])
    );
    assert_notice(bare.notices(), "read off the grid");
    assert_refused(
        scenario_from("", &member("", 1.0), A, ""),
        &["start.lhapdf", "give lambda_qcd or alpha_s"],
    );
}

#[test]
fn a_grid_cut_at_any_line_is_refused() {
    let grid = member("", 1.0);
    for (lines, (end, _)) in (1..).zip(grid.trim_end().match_indices('\n')) {
        let place = format!("Toy_0000.dat, line {lines}:");
        assert_refused(scenario_from(INFO, &grid[..end], A, ""), &[&place, "truncated"]);
    }
}

#[test]
fn damage_is_named_by_its_line() {
    let grid = member("", 1.0);
    let cases = [
        ("0.03 ", "0.3 ", "line 4", "rising x"),
        ("3.0 ", "6.0 ", "line 5", "Q knots"),
        (" 22 ", " 21 ", "line 6", "two columns"),
        (" 0.0 ", " nan ", "line 7", "not a finite number"),
        (" 0.0 ", " ", "line 7", "6 values for 7"),
        ("3.0 ", "", "line 19", "more rows"),
    ];
    for (from, to, line, cause) in cases {
        assert_refused(
            scenario_from(INFO, &grid.replacen(from, to, 1), A, ""),
            &["Toy_0000.dat", line, cause],
        );
    }
    assert_refused(
        scenario_from(&INFO[..INFO.len() - 5], &grid, A, ""),
        &["Toy.info, line 16", "truncated"],
    );
    assert_refused(scenario_from(&INFO.replace("1.5", "1,5"), &grid, A, ""), &["line 10: MCharm"]);
    assert_refused(
        scenario_from(&INFO.replace("grid1", "grid2"), &grid, A, ""),
        &["line 4: Format"],
    );
}
