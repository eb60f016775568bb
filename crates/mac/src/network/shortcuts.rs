//! Which of the engine's shortcuts a network allows. None changes a result.

use dcf_phy::Duration;

use super::medium_plan::MediumPlan;
use crate::edca::backoff::Counting;
use crate::engine::Shortcuts;
use crate::layout::Layout;
use crate::medium::ranges::{Overhearing, Wiring};
use crate::scope::Needs;
use crate::{Access, Protection, RateControl, Traffic};

pub(super) fn find(layout: &Layout, medium: &MediumPlan) -> Shortcuts {
    let wiring = match medium {
        MediumPlan::Ranges(wiring) => Some(&**wiring),
        MediumPlan::Sinr(_) => None,
    };
    let answers_rts = layout.roles.iter().any(|role| role.answers_rts);
    Shortcuts {
        needs: narrowest_scope(layout, wiring),
        sends_whole_exchanges: wiring.is_some_and(|wiring| sends_whole_exchanges(layout, wiring)),
        overhears_rts: answers_rts && wiring.is_some_and(Wiring::decodes_others),
    }
}

fn sends_whole_exchanges(layout: &Layout, wiring: &Wiring) -> bool {
    let mut contenders = layout.contenders.iter();
    let are_bare = layout.beacons.is_empty()
        && contenders.all(|contender| contender.contention.txop_limit == Duration::ZERO)
        && layout.all_links(|link| {
            !link.rts && link.protection == Protection::None && link.frame_error_rate == 0.0
        });
    // Without a NAV, the medium is idle between the two for a frame that arrives just then.
    let nobody_minds_the_gap = layout.all_links(|link| link.traffic == Traffic::Saturated)
        || (!layout.rules.immediate_access && layout.all_links(|link| link.access == Access::Dcf));
    match wiring.overhearing {
        Overhearing::Decoded => are_bare,
        Overhearing::Sensed => are_bare && nobody_minds_the_gap,
        Overhearing::Varied => false,
    }
}

fn narrowest_scope(layout: &Layout, wiring: Option<&Wiring>) -> Needs {
    let (mut contenders, roles) = (layout.contenders.iter(), &layout.roles);
    let is_dcf = contenders.all(|contender| contender.counting == Counting::DCF)
        && roles
            .iter()
            .all(|role| role.format == roles[0].format && !role.has_several_contenders())
        && layout.all_links(|link| {
            link.access == Access::Dcf
                && link.protection == Protection::None
                && link.rate_control != RateControl::Minstrel
        });
    if !is_dcf || layout.description.rates_may_change {
        return Needs::Full;
    }
    let links = layout.description.links.len();
    let is_plain = wiring.is_some_and(Wiring::is_plain)
        && roles.len() == 2 * links
        && layout.hops.len() == links
        && layout.all_links(|link| {
            link.traffic == Traffic::Saturated && link.frame_error_rate == 0.0 && !link.rts
        });
    if is_plain { Needs::Plain } else { Needs::Dcf }
}
