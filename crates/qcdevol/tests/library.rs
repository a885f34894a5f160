//! The library as another program uses it. Each job's own example is in its documentation.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

use qcdevol::compare::Verdict;
use qcdevol::formats::histories::Histories;
use qcdevol::formats::{Results, Scenario};
use qcdevol::mmc::Sampling;
use qcdevol::model::{Parton, guide::History};
use qcdevol::{Check, Closure, Error, Event, Export, Session, Simulate, Solve, Source, Validate};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

fn small() -> Source {
    let text = r#"
        model = { evolution = "B", flavours = 3, lambda_qcd = 0.2457, kt_min = 1 }
        start = { q = 1, g = [[1.9, -0.2, 5]] }
        output = { q = 3, x_min = 0.1, bins = 2 }
    "#;
    Scenario::parse("small", text, ".").unwrap().into()
}

/// A session that is cancelled by the third report on `step`, and the count of those reports.
fn cancelled_in(step: &'static str) -> (Session, Arc<AtomicUsize>) {
    let reports = Arc::new(AtomicUsize::new(0));
    let (counted, seen) = (reports.clone(), reports.clone());
    let session = Session::new().cancel_when(move || seen.load(Ordering::Relaxed) >= 3);
    let count = move |event: Event| {
        if let Event::Progress { state, share, .. } = event {
            assert!((0.0..=1.0).contains(&share), "{state}: {share}");
            counted.fetch_add(state.contains(step).into(), Ordering::Relaxed);
        }
    };
    (session.observe(count), reports)
}

#[test]
fn cancelling_reaches_every_step_of_every_job() {
    let (c, folder) = (Source::open("c").unwrap(), tempfile::tempdir().unwrap());
    let results = Results::parse("t", "q,x,g\n1000,1e-4,1\n", &Default::default()).unwrap();
    let validate = |source: &Source, session: &Session| {
        Validate::default().run(std::slice::from_ref(source), session).err()
    };
    type Job<'a> = &'a dyn Fn(&Session) -> Option<Error>;
    let jobs: [(&str, Job); 7] = [
        ("Chebyshev", &|session| Solve::default().run(&c, session).err()),
        ("Chebyshev", &|session| Check::default().judge(&c, "t", &results, session).err()),
        ("Chebyshev", &|session| Export::default().run(&c, folder.path(), session).err()),
        ("Chebyshev", &|session| validate(&c, session)),
        ("pilot", &|session| Simulate::default().run(&c, session).err()),
        ("chain", &|session| validate(&small(), session)),
        ("events", &|session| Simulate::default().run(&small(), session).err()),
    ];
    for (step, job) in jobs {
        let (session, reports) = cancelled_in(step);
        let error = job(&session);
        assert!(matches!(error, Some(Error::Cancelled { checkpoint: None })), "{step}: {error:?}");
        let (reports, threads) = (reports.load(Ordering::Relaxed), rayon::current_num_threads());
        assert!(reports <= 3 + 8 * threads, "{step} went on for {reports} reports");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_failure_is_written_before_the_search_for_its_cause_and_outlasts_its_end() {
    let mut histories = Histories::in_memory("a shower that never emits");
    for x in (1000..4000).map(|step| 0.000_100_1 * f64::from(step)) {
        histories.push(History::new((3.0, Parton::G, x), (1.0, Parton::G, x))).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let (page, first_page) = (folder.path().join("index.html"), Arc::new(OnceLock::new()));
    let (seen, asked) = (first_page.clone(), first_page.clone());
    let session = Session::new().cancel_when(move || asked.get().is_some()).observe(move |event| {
        if let Event::Progress { state: "the search for a cause", .. } = event {
            seen.get_or_init(|| std::fs::read_to_string(&page).unwrap());
        }
    });
    let mut closure = Closure::default();
    closure.out = Some(folder.path().into());
    let findings = closure.judge(&small(), &histories, &session).unwrap();
    assert_eq!(findings.verdict(), Verdict::Fail);
    assert!(findings.report().table().contains("stopped"), "{}", findings.report().table());
    assert!(first_page.get().unwrap().contains("had not ended"));
}

#[test]
fn notices_reach_the_observer() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), "x,g\n0.1,4\n0.3,2\n0.6,1\n0.8,0.3\n1,0\n")
        .unwrap();
    let text = "model = { evolution = 'A', flavours = 3, lambda_qcd = 0.2 }\n\
                start = { q = 1, table = 't.csv' }\noutput = { q = 2, x_min = 0.1 }";
    let source = Scenario::parse("table", text, folder.path()).unwrap().into();
    let notices = Arc::new(Mutex::new(String::new()));
    let heard = notices.clone();
    let session = Session::new().observe(move |event| {
        if let Event::Notice(text) = event {
            heard.lock().unwrap().push_str(text);
        }
    });
    Solve::default().run(&source, &session).unwrap();
    assert!(notices.lock().unwrap().contains("not given, so 0 at the start"));
}

#[test]
fn options_that_the_command_would_not_parse_are_refused() {
    type Change<T> = fn(&mut T);
    let changes: [(Change<Simulate>, &str); 6] = [
        (|job| job.precision = Some(f64::NAN), "--precision"),
        (|job| (job.precision, job.events) = (Some(0.1), Some(10)), "--events"),
        (|job| job.max_events = Some(10), "--max-events"),
        (|job| job.shard = Some((0, 0)), "--shard"),
        (|job| job.shard = Some((3, 2)), "--shard"),
        (|job| job.events = Some(0), "events"),
    ];
    for (change, option) in changes {
        let mut job = Simulate::default();
        change(&mut job);
        assert!(job.run(&small(), &Session::new()).unwrap_err().to_string().contains(option));
    }
    let changes: [(Change<Validate>, &str); 5] = [
        (|job| job.tolerance = Some(f64::NAN), "--tolerance"),
        (|job| job.precision = Some(0.0), "--precision"),
        (|job| job.x_min = Some(-1.0), "--x-min"),
        (|job| (job.events, job.max_events) = (Some(10), Some(10)), "--max-events"),
        (|job| (job.shards, job.seed) = (vec!["s".into()], Some(2)), "--shards"),
    ];
    for (change, option) in changes {
        let mut job = Validate::default();
        change(&mut job);
        assert!(job.run(&[small()], &Session::new()).unwrap_err().to_string().contains(option));
    }
    let nothing = Validate::default().run(&[], &Session::new()).unwrap();
    assert_eq!(nothing.verdict(), Verdict::Undecided);
}

#[test]
fn a_job_runs_on_another_thread_and_its_findings_are_written_later() {
    let mut validate = Validate::default();
    (validate.events, validate.sampling, validate.no_tables) =
        (Some(100), Some(Sampling::Plain), true);
    let session = Session::new();
    let findings = std::thread::spawn(move || validate.run(&[small()], &session)).join().unwrap();
    let folder = tempfile::tempdir().unwrap();
    findings.unwrap().write(folder.path()).unwrap();
    let summary = std::fs::read_to_string(folder.path().join("summary.json")).unwrap();
    assert!(!summary.contains("qcdevol validate"), "no command gives a scenario in memory");
    assert!(folder.path().join("small.csv").is_file());
}

#[test]
fn every_built_in_scenario_opens_and_five_are_standard() {
    for (name, _) in Source::built_in() {
        assert_eq!(Source::open(name.to_uppercase()).unwrap().scenario().name(), name);
    }
    assert_eq!(Source::open("C'").unwrap().to_string(), "c-prime");
    let standard = Source::standard().unwrap();
    let evolutions = standard.iter().map(|source| source.scenario().problem().model().evolution());
    assert!(evolutions.eq(qcdevol::model::Evolution::ALL.iter().copied()));
}
