//! Finds what stands behind and above the whole picture: boxes around lifelines, and the title.

use seqmon_codegen::scenery::Shown;
use seqmon_codegen::syntax::{Block, Kind, Name, Origin, Spec, Statement};

use super::font::{Text, Weight};

const CAPTION_ROOM: i64 = 260;

/// A box around neighbouring lifelines.
pub struct Enclosure {
    pub caption: Text,
    pub first: usize,
    pub last: usize,
}

/// The title of the diagram whose body is `block`.
pub fn title_of(block: &Block) -> Option<&str> {
    block.scenery.iter().find_map(|one| match &one.shown {
        Shown::Title(title) => Some(title.as_str()),
        _ => None,
    })
}

/// The title of the diagram that `spec` is, or that is all that it includes.
pub fn title(spec: &Spec) -> Option<&str> {
    let included = || {
        let [Statement { kind: Kind::Ref(only), .. }] = &spec.body.statements[..] else {
            return None;
        };
        let fragment = spec.fragments.iter().find(|fragment| fragment.name.text == only.text)?;
        title_of(&fragment.body).filter(|_| fragment.origin == Origin::Included)
    };
    title_of(&spec.body).or_else(included)
}

/// The boxes around `lifelines`, from left to right. A lifeline is in the first box that names it,
/// and a box whose lifelines are apart is drawn in pieces.
pub fn enclosures(spec: &Spec, lifelines: &[&Name]) -> Vec<Enclosure> {
    let bodies = [&spec.body].into_iter().chain(spec.fragments.iter().map(|it| &it.body));
    let mut box_of = std::collections::BTreeMap::new();
    for (index, one) in bodies.flat_map(|body| &body.scenery).enumerate() {
        if let Shown::Enclosure { caption, lifelines } = &one.shown {
            for name in lifelines {
                box_of.entry(name).or_insert((index, caption));
            }
        }
    }
    let boxes: Vec<_> = lifelines.iter().map(|name| box_of.get(&name.text)).collect();
    let mut enclosures = Vec::new();
    let mut first = 0;
    for run in boxes.chunk_by(|one, next| one.map(|it| it.0) == next.map(|it| it.0)) {
        if let Some((_, caption)) = run[0] {
            let caption = Text::prose(caption, CAPTION_ROOM, Weight::Bold);
            enclosures.push(Enclosure { caption, first, last: first + run.len() - 1 });
        }
        first += run.len();
    }
    enclosures
}
