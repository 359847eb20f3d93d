//! The paper's `compo`: `nfa_s` for each basic interaction, joined by operators on automata.
//!
//! The paper does not say which operators. These are the textbook ones without ε-edges: an
//! operand's initial state has no edge into it, so its edges can be copied to wherever the operand
//! may begin. No states are merged.

use std::collections::BTreeSet;

use seqmon_codegen::read::Document;
use seqmon_codegen::syntax::{self, Block, Kind, Operator, Rounds, Statement};
use seqmon_codegen::term::Letter;

use super::nfa::Nfa;
use crate::spec::{Named, Spec};

/// `compo`, or `None` if weak sequencing stands outside a basic interaction, where no operator on
/// automata matches it. On a single lifeline it is strict sequencing, and is taken as that.
pub fn compositional(spec: &Spec) -> Option<Named> {
    let names = spec.model().alphabet.all().iter().map(|action| action.name.clone()).collect();
    let composer = Composer { document: &spec.0, names };
    Some(composer.block(&spec.0.spec.body)?.named(&composer.names))
}

struct Composer<'a> {
    document: &'a Document,
    names: Vec<String>,
}

fn is_basic(statement: &Statement) -> bool {
    matches!(statement.kind, Kind::Arrow(_) | Kind::Compose(Operator::Seq | Operator::Strict, _))
        && statement.kind.blocks().iter().flat_map(|block| &block.statements).all(is_basic)
}

impl Composer<'_> {
    fn block(&self, block: &Block) -> Option<Nfa> {
        let spec = syntax::Spec { body: block.clone(), ..syntax::Spec::default() };
        if block.statements.iter().all(is_basic) {
            let Document { name, options, .. } = self.document;
            let basic = Spec(Document { name: name.clone(), spec, options: options.clone() }).nfa();
            let mut nfa = Nfa::from(&basic.automaton);
            for (letter, _) in nfa.edges.iter_mut().flatten() {
                let name = &basic.names[letter.index()];
                *letter = Letter::new(self.names.iter().position(|own| own == name)?);
            }
            return Some(nfa);
        }
        let parts = block
            .statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect::<Option<Vec<Nfa>>>()?;
        (parts.len() == 1 || spec.all_lifelines().len() == 1)
            .then(|| parts.into_iter().reduce(concatenation))?
    }

    fn statement(&self, statement: &Statement) -> Option<Nfa> {
        if is_basic(statement) {
            return self.block(&vec![statement.clone()].into());
        }
        let mut operands = statement
            .kind
            .blocks()
            .iter()
            .map(|block| self.block(block))
            .collect::<Option<Vec<Nfa>>>()?
            .into_iter();
        match &statement.kind {
            Kind::Compose(Operator::Strict, _) => operands.reduce(concatenation),
            Kind::Compose(Operator::Alt, _) => operands.reduce(union),
            Kind::Compose(Operator::Par, _) => operands.reduce(shuffle),
            Kind::Opt(_) => Some(union(operands.next()?, self.block(&Block::default())?)),
            Kind::Loop(Rounds::ANY, _) => operands.next().map(star),
            _ => None,
        }
    }
}

/// Adds the states of `second` but its initial one, whose part each of `entries` takes on.
fn attach(mut first: Nfa, second: &Nfa, entries: &BTreeSet<usize>) -> Nfa {
    let offset = first.edges.len() - 1;
    let moved = |edges: &Vec<(Letter, usize)>| {
        edges.iter().map(|&(letter, to)| (letter, to + offset)).collect::<Vec<_>>()
    };
    entries.iter().for_each(|&entry| first.edges[entry].extend(moved(&second.edges[0])));
    first.edges.extend(second.edges[1..].iter().map(moved));
    for &state in &second.accepting {
        first.accepting.extend(if state == 0 { entries.clone() } else { [state + offset].into() });
    }
    first
}

fn concatenation(mut first: Nfa, second: Nfa) -> Nfa {
    let ends = std::mem::take(&mut first.accepting);
    attach(first, &second, &ends)
}

fn union(first: Nfa, second: Nfa) -> Nfa {
    attach(first, &second, &[0].into())
}

fn star(mut body: Nfa) -> Nfa {
    let again = body.edges[0].clone();
    body.accepting
        .iter()
        .filter(|&&state| state != 0)
        .for_each(|&state| body.edges[state].extend(&again));
    body.accepting.insert(0);
    body
}

fn shuffle(first: Nfa, second: Nfa) -> Nfa {
    let expand = |&(x, y): &(usize, usize)| {
        let left = first.edges[x].iter().map(|&(letter, x)| (letter, (x, y)));
        let right = second.edges[y].iter().map(|&(letter, y)| (letter, (x, y)));
        (left.chain(right).collect(), first.accepting.contains(&x) && second.accepting.contains(&y))
    };
    Nfa::search((0, 0), usize::MAX, expand).expect("there is no limit").0
}
