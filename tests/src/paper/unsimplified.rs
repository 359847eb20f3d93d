//! The paper's `nfa`: its definitions, word for word, on trees that are never simplified.

use std::collections::BTreeSet;
use std::rc::Rc;

use seqmon_codegen::model::Alphabet;
use seqmon_codegen::syntax::{Block, Kind, Operator, Rounds};
use seqmon_codegen::term::{Letter, Lifeline};

use super::nfa::Nfa;
use crate::spec::{Named, Spec};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Binary {
    Strict,
    Alt,
    /// The freed lifelines.
    Coreg(BTreeSet<Lifeline>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Empty,
    Action(Letter, Lifeline),
    Binary(Binary, Rc<Term>, Rc<Term>),
    Loop(Rc<Term>),
}

/// `nfa` for a specification in the paper's own language, unless it has more than `max_states`.
pub fn unsimplified(spec: &Spec, max_states: usize) -> Option<Named> {
    let alphabet = spec.model().alphabet;
    let expand = |term: &Rc<Term>| {
        let steps =
            Letter::first(alphabet.all().len()).zip(alphabet.all()).flat_map(|(letter, action)| {
                execute(term, letter, action.lifeline).into_iter().map(move |rest| (letter, rest))
            });
        (steps.collect(), evades(term, &|_| true))
    };
    let names: Vec<String> = alphabet.all().iter().map(|action| action.name.clone()).collect();
    Some(Nfa::search(block(&spec.0.spec.body, &alphabet), max_states, expand)?.0.named(&names))
}

fn binary(operator: &Binary, x: &Rc<Term>, y: &Rc<Term>) -> Rc<Term> {
    Rc::new(Term::Binary(operator.clone(), Rc::clone(x), Rc::clone(y)))
}

fn nest(operator: &Binary, operands: impl DoubleEndedIterator<Item = Rc<Term>>) -> Rc<Term> {
    operands
        .rev()
        .reduce(|rest, term| binary(operator, &term, &rest))
        .unwrap_or_else(|| Rc::new(Term::Empty))
}

fn block(statements: &Block, alphabet: &Alphabet) -> Rc<Term> {
    let seq = Binary::Coreg(BTreeSet::new());
    let term = |kind: &Kind| match kind {
        Kind::Arrow(arrow) => {
            let mut ends = arrow.ends().map(|(lifeline, direction)| {
                let action = alphabet
                    .find(&direction.action_name(&lifeline.text, &arrow.message.text))
                    .expect("it is an action");
                Rc::new(Term::Action(action.letter(), alphabet[action].lifeline))
            });
            let send = arrow.from.as_ref().and_then(|_| ends.next());
            let receives: Vec<Rc<Term>> = ends.collect();
            nest(
                &Binary::Strict,
                send.into_iter()
                    .chain((!receives.is_empty()).then(|| nest(&seq, receives.into_iter()))),
            )
        }
        Kind::Compose(operator, operands) => {
            let operator = match operator {
                Operator::Seq => seq.clone(),
                Operator::Strict => Binary::Strict,
                Operator::Alt => Binary::Alt,
                Operator::Par => {
                    Binary::Coreg((0..alphabet.lifelines.len()).map(|at| at as Lifeline).collect())
                }
                Operator::Coreg(names) => Binary::Coreg(
                    names.iter().filter_map(|name| alphabet.lifeline(&name.text)).collect(),
                ),
            };
            nest(&operator, operands.iter().map(|operand| block(operand, alphabet)))
        }
        Kind::Opt(body) => binary(&Binary::Alt, &block(body, alphabet), &Rc::new(Term::Empty)),
        Kind::Loop(Rounds::ANY, body) => Rc::new(Term::Loop(block(body, alphabet))),
        _ => panic!("the paper's language has no {kind:?}"),
    };
    nest(&seq, statements.statements.iter().map(|statement| term(&statement.kind)))
}

fn evades(term: &Term, lifelines: &dyn Fn(Lifeline) -> bool) -> bool {
    match term {
        Term::Empty | Term::Loop(_) => true,
        Term::Action(_, lifeline) => !lifelines(*lifeline),
        Term::Binary(Binary::Alt, x, y) => evades(x, lifelines) || evades(y, lifelines),
        Term::Binary(_, x, y) => evades(x, lifelines) && evades(y, lifelines),
    }
}

fn prune(term: &Rc<Term>, lifelines: &dyn Fn(Lifeline) -> bool) -> Option<Rc<Term>> {
    match &**term {
        Term::Empty | Term::Action(..) => evades(term, lifelines).then(|| Rc::clone(term)),
        Term::Loop(x) => Some(Rc::new(prune(x, lifelines).map_or(Term::Empty, Term::Loop))),
        Term::Binary(operator, x, y) => match (prune(x, lifelines), prune(y, lifelines)) {
            (Some(x), Some(y)) => Some(binary(operator, &x, &y)),
            (x, y) => x.or(y).filter(|_| *operator == Binary::Alt),
        },
    }
}

fn execute(term: &Rc<Term>, letter: Letter, lifeline: Lifeline) -> Vec<Rc<Term>> {
    let steps = |operand: &Rc<Term>| execute(operand, letter, lifeline);
    match &**term {
        Term::Action(own, _) if *own == letter => vec![Rc::new(Term::Empty)],
        Term::Empty | Term::Action(..) => Vec::new(),
        Term::Loop(x) => steps(x).iter().map(|x| binary(&Binary::Strict, x, term)).collect(),
        Term::Binary(Binary::Alt, x, y) => match (steps(x), steps(y)) {
            (xs, ys) if xs.is_empty() || ys.is_empty() => [xs, ys].concat(),
            (xs, ys) => {
                xs.iter().flat_map(|x| ys.iter().map(|y| binary(&Binary::Alt, x, y))).collect()
            }
        },
        Term::Binary(operator, x, y) => {
            let mut rests: Vec<Rc<Term>> =
                steps(x).iter().map(|x| binary(operator, x, y)).collect();
            if let Binary::Coreg(free) = operator {
                if let Some(x) = prune(x, &|other| other == lifeline && !free.contains(&other)) {
                    rests.extend(steps(y).iter().map(|y| binary(operator, &x, y)));
                }
            } else if evades(x, &|_| true) {
                rests.extend(steps(y));
            }
            rests
        }
    }
}
