//! From who hears whom to the medium that works it out.

use std::mem::take;
use std::sync::Arc;

use dcf_phy::Width;
use dcf_radio::Db;

use crate::layout::{Layout, Numbering};
use crate::medium::ranges::{Relation, Wiring};
use crate::medium::sinr::{Coupling, Paths};
use crate::{NetworkBuilder, NetworkError};

/// All that is fixed in a medium.
#[derive(Debug, Clone)]
pub(crate) enum MediumPlan {
    Ranges(Arc<Wiring>),
    Sinr(Arc<Coupling>),
}

/// Who hears whom, by the engine's numbers.
pub(super) enum Air {
    Ranges(Relation),
    Sinr(Paths),
}

impl Air {
    pub fn take_from(builder: &mut NetworkBuilder, numbering: &Numbering) -> Self {
        if !builder.has_radios() {
            let groups = builder.groups.iter().map(|group| numbering.group(group));
            let pairs = numbering.lists(take(&mut builder.receptions));
            return Self::Ranges(Relation::new(pairs, groups.collect()));
        }
        let by_width = builder.signals_by_width.iter();
        let by_width = by_width.filter_map(|(&(listener, transmitter, width), &power)| {
            let [listener, transmitter] = [listener, transmitter].map(|id| numbering.number(id));
            Some(((listener?, transmitter?, width), power))
        });
        Self::Sinr(Paths::new(
            &builder.description,
            &numbering.ids,
            numbering.lists(take(&mut builder.signals)),
            by_width.collect(),
        ))
    }

    pub fn snr(&self, from: u32, to: u32, width: Width) -> Option<Db> {
        match self {
            Self::Ranges(_) => None,
            Self::Sinr(paths) => paths.snr(from, to, width),
        }
    }

    pub fn plan(self, layout: &Layout) -> Result<MediumPlan, NetworkError> {
        Ok(match self {
            Self::Ranges(relation) => {
                check_hearing(layout, &relation)?;
                MediumPlan::Ranges(Arc::new(Wiring::new(&relation, layout)))
            }
            Self::Sinr(paths) => MediumPlan::Sinr(Arc::new(Coupling::new(&paths, layout))),
        })
    }
}

fn check_hearing(layout: &Layout, relation: &Relation) -> Result<(), NetworkError> {
    let called = |station: u32| layout.description.called(layout.ids[station as usize]);
    for (hop, plan) in layout.hops.iter().zip(&layout.plans) {
        let link = &layout.description.links[hop.link];
        for (listener, transmitter) in [(plan.to, plan.from), (plan.from, plan.to)] {
            let how = relation.find(listener, transmitter);
            if link.needs_hearing && !how.is_some_and(|how| how.decodable) {
                return Err(NetworkError::Unheard {
                    link: link.name.clone(),
                    listener: called(listener),
                    talker: called(transmitter),
                });
            }
        }
    }
    Ok(())
}
