//! Settings laid over each other.

use super::hardware;
use crate::scenario::keys::{Key, Lookup, Setting};
use crate::scenario::settings::Settings;

#[derive(Clone, Copy)]
pub struct Layer<'a> {
    pub settings: &'a Settings,
    /// Whether it gives `phy` as a section of its own, on top of the scenario's.
    pub brings_own_phy: bool,
}

/// The last layer to give a key wins. Under all lie the defaults of the profile.
#[derive(Clone, Default)]
pub struct Layers<'a>(pub Vec<Layer<'a>>);

impl Lookup for Layers<'_> {
    fn find(&self, key: Key) -> Option<&Setting> {
        self.given(key).or_else(|| hardware::default(self, key))
    }
}

impl<'a> Layers<'a> {
    /// The setting, if a layer gives it.
    pub fn given(&self, key: Key) -> Option<&'a Setting> {
        let mut layers = self.0.iter().rev();
        layers.find_map(|layer| layer.settings.get(key))?
    }

    /// The place of the last layer that gives `key` a value.
    pub fn height(&self, key: Key) -> Option<usize> {
        self.given(key)?;
        self.0.iter().rposition(|layer| layer.settings.has(key))
    }

    /// These, with the settings of single links or stations on top.
    pub fn with(&self, own: impl IntoIterator<Item = &'a Settings>) -> Self {
        let layer = |settings| Layer {
            settings,
            brings_own_phy: true,
        };
        Self(
            self.0
                .iter()
                .copied()
                .chain(own.into_iter().map(layer))
                .collect(),
        )
    }

    /// Whether `key` was given for another standard, which a section above it has replaced. If the
    /// new standard lacks its value, it then gives way to the default.
    pub fn predates_standard(&self, key: Key) -> bool {
        let top = |key| self.0.iter().rposition(|layer| layer.settings.has(key));
        let (Some(key_layer), Some(standard_layer)) = (top(key), top(Key::Standard)) else {
            return false;
        };
        let was_another =
            |layer: usize| Self(self.0[..=layer].to_vec()).standard() != self.standard();
        key_layer < standard_layer
            && self.0[standard_layer].brings_own_phy
            && (key_layer..standard_layer).any(was_another)
    }
}
