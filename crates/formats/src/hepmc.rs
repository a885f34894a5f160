//! Cascades as HepMC3 text (Asciiv3; Buckley et al., arXiv:1912.08005).
//!
//! Every vertex has one incoming particle, so the format lets a particle name its mother and needs no
//! line for the vertex. Vertex −1 splits the hadron, and vertex −(i + 1) is the i-th emission.

use mmc::{Cascade, FourVector};
use std::io::{self, Write};

const PROTON: i32 = 2212;
/// One of the codes that the PDG leaves to generators.
const REMNANT: i32 = 90;

/// HepMC's statuses 1 and 4, and three from the range that it leaves to generators.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    Emitted = 1,
    Beam = 4,
    Last = 21,
    Virtual = 41,
    Remnant = 63,
}

/// Writes cascades one at a time, and keeps none of them.
///
/// ```
/// use mmc::{Generator, Settings};
/// use model::{Evolution, Problem};
///
/// let generator = Generator::new(&Problem::standard(Evolution::C), &Settings::new(), 6800.0)?;
/// let mut writer = formats::HepMcWriter::new(Vec::new(), "evolution C")?;
/// writer.write(&generator.cascade(0))?;
/// assert!(writer.finish()?.starts_with(b"HepMC::Version 3"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct HepMcWriter<W: Write> {
    out: W,
    events: u64,
    beam: i32,
    /// For Rivet: the sums of each weight and of its square.
    sums: Option<[[f64; 2]; 3]>,
}

impl<W: Write> HepMcWriter<W> {
    /// Writes the head of the file, with a line of `description`. `out` should be buffered.
    pub fn new(out: W, description: &str) -> io::Result<Self> {
        Self::begin(out, description, false)
    }

    /// The same, with what Rivet needs besides: a second beam, which does nothing, the momentum
    /// weight once more as `Default`, and the mean weight as the cross-section in pb.
    pub fn for_rivet(out: W, description: &str) -> io::Result<Self> {
        Self::begin(out, description, true)
    }

    fn begin(mut out: W, description: &str, for_rivet: bool) -> io::Result<Self> {
        let description = description.replace('\\', r"\\").replace(char::is_control, " ");
        writeln!(out, "HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING")?;
        writeln!(out, r"W momentum\|number{}", if for_rivet { r"\|Default" } else { "" })?;
        writeln!(out, r"T qcdevol\|{}\|{description}", env!("CARGO_PKG_VERSION"))?;
        Ok(Self { out, events: 0, beam: PROTON, sums: for_rivet.then(Default::default) })
    }

    /// Gives the hadron this PDG code, in place of the proton's.
    #[must_use]
    pub fn beam(self, pdg_id: i32) -> Self {
        Self { beam: pdg_id, ..self }
    }

    /// Writes the next event. They are numbered from 0.
    pub fn write(&mut self, cascade: &Cascade) -> io::Result<()> {
        let (emissions, x) = (cascade.vertices.len(), cascade.last().x);
        let (spare, particles) = (usize::from(self.sums.is_some()), 3 + 2 * emissions);
        writeln!(
            self.out,
            "E {} {} {}",
            self.events,
            1 + emissions + spare,
            particles + 2 * spare
        )?;
        let weights = [cascade.weight, cascade.weight / x, cascade.weight];
        write!(self.out, "U GEV MM\nW {:e} {:e}", weights[0], weights[1])?;
        if let Some(sums) = &mut self.sums {
            write!(self.out, " {:e}\nA 0 GenCrossSection", weights[2])?;
            let count = self.events + 1;
            for (index, ([sum, squares], weight)) in sums.iter_mut().zip(weights).enumerate() {
                (*sum, *squares) = (*sum + weight, *squares + weight * weight);
                let (mean, count) = (*sum / count as f64, count as f64);
                write!(
                    self.out,
                    " {mean:e} {:e}",
                    ((*squares / count - mean * mean).max(0.0) / count).sqrt()
                )?;
                // The accepted and the attempted events follow the first weight's pair.
                if index == 0 {
                    write!(self.out, " {count} {count}")?;
                }
            }
        }
        writeln!(self.out)?;
        writeln!(self.out, "A 0 event_scale {:e}\nA 0 x {x:e}", cascade.q)?;
        for (id, vertex) in (2..).zip(&cascade.vertices) {
            writeln!(self.out, "A -{id} t {:e}", vertex.t)?;
        }

        let evolving = |done: usize| if done == emissions { Status::Last } else { Status::Virtual };
        let first = &cascade.first;
        self.particle([1, 0], self.beam, cascade.hadron, Status::Beam)?;
        self.particle([2, 1], REMNANT, cascade.hadron - first.momentum, Status::Remnant)?;
        self.particle([3, 1], first.parton.pdg_id(), first.momentum, evolving(0))?;
        for (index, vertex) in cascade.vertices.iter().enumerate() {
            let mother = 3 + 2 * index;
            let legs = [(vertex.emitted, Status::Emitted), (vertex.evolving, evolving(index + 1))];
            for (id, (leg, status)) in (mother + 1..).zip(legs) {
                self.particle([id, mother], leg.parton.pdg_id(), leg.momentum, status)?;
            }
        }
        if self.sums.is_some() {
            let (beam, energy) = (particles + 1, cascade.hadron.components()[0]);
            for (id, mother, pdg_id, status) in
                [(beam, 0, self.beam, Status::Beam), (beam + 1, beam, REMNANT, Status::Remnant)]
            {
                writeln!(
                    self.out,
                    "P {id} {mother} {pdg_id} 0 0 {:e} {energy:e} 0 {}",
                    -energy, status as u8
                )?;
            }
        }
        self.events += 1;
        Ok(())
    }

    /// Ends the listing, and gives back the flushed output.
    pub fn finish(mut self) -> io::Result<W> {
        writeln!(self.out, "HepMC::Asciiv3-END_EVENT_LISTING\n")?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn particle(
        &mut self,
        [id, mother]: [usize; 2],
        pdg_id: i32,
        momentum: FourVector,
        status: Status,
    ) -> io::Result<()> {
        let [e, px, py, pz] = momentum.components();
        // HepMC gives a spacelike particle a negative mass.
        let square = if status == Status::Emitted { 0.0 } else { momentum.mass_squared() };
        let (mass, status) = (square.abs().sqrt().copysign(square), status as u8);
        writeln!(self.out, "P {id} {mother} {pdg_id} {px:e} {py:e} {pz:e} {e:e} {mass:e} {status}")
    }
}
