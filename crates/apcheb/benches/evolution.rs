//! Times the solver, and prints the times and the results as JSON lines for bench/chebyshev.py.
//! An argument picks the cases whose name holds it.

use apcheb::{Solution, Solver};
use model::{Bins, Evolution, Model, Observable, Order, Problem, Start};
use std::error::Error;
use std::f64::consts::SQRT_2;
use std::time::Instant;

const XS: [f64; 9] = [1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.3, 0.5, 0.7, 0.9];

/// The shortest of at least three runs that take 0.3 s together, and the last result.
fn time<T>(mut run: impl FnMut() -> T) -> (f64, T) {
    let (begun, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let clock = Instant::now();
        let result = run();
        (best, runs) = (best.min(clock.elapsed().as_secs_f64()), runs + 1);
        if runs >= 3 && begun.elapsed().as_secs_f64() > 0.3 {
            return (best, result);
        }
    }
}

fn report(
    case: &str,
    task: &str,
    accuracy: f64,
    (seconds, solution): (f64, Result<Solution, apcheb::Error>),
) -> Result<(), Box<dyn Error>> {
    let (solution, mut points) = (solution?, Vec::new());
    for (scale, q) in solution.scales().iter().enumerate() {
        for observable in Observable::all(5) {
            for x in XS {
                if let Ok(point) = solution.point(scale, observable, x) {
                    points.push(format!(r#"[{q:e}, "{observable}", {x:e}, {:e}]"#, point.value));
                }
            }
        }
    }
    println!(
        r#"{{"case": "{case}", "task": "{task}", "accuracy": {accuracy:e}, "seconds": {seconds:e}, "points": [{}]}}"#,
        points.join(", ")
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let les_houches = Model::builder(Evolution::A).alpha_s(0.35, SQRT_2);
    // As published: the start and α_s lie on the charm mass, with three flavours.
    let masses = [SQRT_2, 4.5, 175.0];
    let nnlo = les_houches.clone().order(Order::Nnlo).masses(&masses).alpha_s_flavours(3);
    let nlo = les_houches.clone().order(Order::Nlo);
    let models = [
        ("les-houches-lo-fixed", les_houches.flavours(4)),
        ("les-houches-nlo-fixed", nlo.clone().flavours(4)),
        ("les-houches-nlo-variable", nlo.masses(&masses)),
        ("les-houches-nnlo-variable", nnlo),
    ];
    let filter = std::env::args().skip(1).find(|own| !own.starts_with('-')).unwrap_or_default();
    for (case, model) in models.into_iter().filter(|(case, _)| case.contains(&filter)) {
        let start = Start::les_houches().with_flavours(if case.contains("nnlo") { 3 } else { 4 });
        let bins = Bins::logarithmic(XS[0], 1)?;
        let problem = Problem::new(model.build()?, start, &[100.0], bins)?;
        for accuracy in [1e-2, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8] {
            let solver = Solver::new().accuracy(accuracy);
            report(case, "first", accuracy, time(|| solver.solve(&problem)))?;
        }
        let operator = Solver::new().accuracy(1e-7).operator(&problem)?.tabulated()?;
        report(case, "further", 1e-7, time(|| operator.apply(problem.start())))?;
    }
    Ok(())
}
