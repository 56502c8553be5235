//! Verifies a proof folder: builds each formula again, and checks its refutation.

use super::answer::VerifiedClaim;
use super::claim::{Claim, unchecked};
use super::failure::Checked;
use super::manifest::{Encoding, Manifest};
use super::obligation::{Method, Obligation};
use crate::checker::digest::digest;
use crate::checker::question::Question;
use crate::checker::witness::ensure;
use crate::checker::{cutting_planes, lrat};
use crate::logic::{Formula, Linear, Style};
use crate::{Budget, Configuration, Error, Stop};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;

/// Builds the formula of a refutation that trusts the reductions. The checker has no such encoder, so
/// it can run one only if it is handed one.
pub(crate) type TunedEncoder = fn(&Configuration, &Question) -> Option<Formula>;

pub(super) struct Folder<'a> {
    pub path: &'a Path,
    pub config: &'a Configuration,
    pub tuned: Option<TunedEncoder>,
    pub budget: &'a Budget,
}

/// A link could lead out of the folder, and a pipe could block for ever.
pub(super) fn is_regular_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|about| about.is_file())
}

pub(super) fn cannot_read(path: &Path, error: &io::Error) -> Error {
    Error::Input(format!("cannot read {}: {error}", path.display()))
}

impl Folder<'_> {
    pub fn verify<C: Claim + DeserializeOwned>(&self, json: &Value) -> Checked<VerifiedClaim> {
        let (config, manifest) = (self.config, Manifest::<C>::read(json)?);
        ensure(
            manifest.digest == digest(config, manifest.claim.fault_model().faults_by),
            "the proof is for another configuration: the processes, their assumptions or their groups differ",
        )?;
        let scope = manifest.claim.check_witnesses(config)?;
        let (mut methods, mut unaided) = (Vec::new(), Vec::new());
        for obligation in manifest.claim.obligations() {
            self.budget.check()?;
            self.budget.progress(|| format!("verifying {}", obligation.statement()));
            let question =
                manifest.claim.question(config, &scope, obligation, manifest.unrolling.as_ref())?;
            let method = manifest.method(obligation)?;
            match method {
                Method::CuttingPlanes => self.cutting_planes(&question, obligation)?,
                Method::Lrat => {
                    let mut formula = Formula::new(Style::Clauses);
                    question.state(config, &mut formula)?;
                    self.lrat(&formula, obligation)?;
                }
                Method::TunedLrat => {
                    let formula = self.tuned.and_then(|encode| encode(config, &question));
                    let formula = formula
                        .ok_or("the proof uses the tuned encoding, not the textbook one".to_owned())?;
                    self.lrat(&formula, obligation)?;
                    // Such a refutation is one trivial step, and the reader should know that it adds nothing.
                    if formula.clauses_from(0).any(<[_]>::is_empty) {
                        unaided
                            .push(format!("the reductions alone, for the claim {}", obligation.statement()));
                    }
                }
            }
            methods.push(method);
        }
        let mut claim = manifest.claim.verified(config, &scope);
        let keys = json["claim"].as_object().into_iter().flat_map(|claim| claim.keys());
        claim
            .not_verified
            .extend(keys.filter(|key| !C::KEYS.contains(&key.as_str())).map(|key| unchecked(key)));
        let uses = |these: &[Method]| these.iter().any(|method| methods.contains(method));
        let relied_on = [
            (uses(&[Method::CuttingPlanes]), "the cutting-planes checker".to_owned()),
            (uses(&[Method::Lrat, Method::TunedLrat]), "the LRAT checker".to_owned()),
            (uses(&[Method::CuttingPlanes, Method::Lrat]), Encoding::current(true).description()),
            (uses(&[Method::TunedLrat]), Encoding::current(false).description()),
        ];
        claim.trusted.extend(relied_on.into_iter().filter(|part| part.0).map(|part| part.1).chain(unaided));
        claim.trusts_reductions = uses(&[Method::TunedLrat]);
        Ok(claim)
    }

    fn cutting_planes(&self, question: &Question, obligation: Obligation) -> Checked<()> {
        let mut formula = Linear::new();
        question.state(self.config, &mut formula)?;
        let write = |out: &mut Vec<u8>| formula.write_opb(&[], out);
        self.refuted(obligation, Method::CuttingPlanes, write, |proof| {
            cutting_planes::check(formula.inequalities(), formula.variables(), proof, self.budget)
        })
    }

    fn lrat(&self, formula: &Formula, obligation: Obligation) -> Checked<()> {
        if formula.is_too_large() {
            return Err(Stop::TooLarge.into());
        }
        let clauses = formula.clauses_from(0).map(|clause| clause.iter().map(|lit| lit.dimacs()).collect());
        let write = |out: &mut Vec<u8>| formula.write_dimacs(&[], &[], out);
        self.refuted(obligation, Method::Lrat, write, |proof| lrat::check(clauses, proof).map(drop))
    }

    /// The stored formula is not relied on. But another checker would read it, so it must be right.
    fn refuted(
        &self,
        obligation: Obligation,
        method: Method,
        write_formula: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
        check: impl FnOnce(&mut dyn BufRead) -> Result<(), String>,
    ) -> Checked<()> {
        let [formula, refutation] = obligation.files(method);
        let (stored, mut expected) = (self.open(&formula)?, Vec::new());
        let is_same = write_formula(&mut expected).and_then(|()| has_the_lines(stored, &expected));
        self.budget.check()?;
        ensure(
            is_same.map_err(|error| cannot_read(&self.path.join(&formula), &error))?,
            &format!("{formula} is not the formula for this configuration and the manifest's claim"),
        )?;
        if let Err(cause) = check(&mut self.open(&refutation)?) {
            self.budget.check()?;
            return Err(format!("{refutation} does not show {}: {cause}", obligation.statement()).into());
        }
        Ok(())
    }

    fn open(&self, name: &str) -> Checked<impl BufRead> {
        let path = self.path.join(name);
        ensure(is_regular_file(&path), &format!("{name} is missing, or is not a regular file"))?;
        Ok(BufReader::new(self.budget.watch(File::open(&path).map_err(|error| cannot_read(&path, &error))?)))
    }
}

/// Whether `stored` is `expected`, whatever became of its line endings.
fn has_the_lines(stored: impl BufRead, expected: &[u8]) -> io::Result<bool> {
    let mut expected = expected.split_inclusive(|&byte| byte == b'\n');
    for line in stored.split(b'\n') {
        if Some(line?.trim_ascii()) != expected.next().map(<[u8]>::trim_ascii) {
            return Ok(false);
        }
    }
    Ok(expected.next().is_none())
}
