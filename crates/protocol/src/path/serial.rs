//! Paths as text and as JSON.

use std::fmt;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Path;

/// `root.0.2`, or `lost`.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(ports) = self.ports() else { return f.write_str("lost") };
        f.write_str("root")?;
        ports.iter().try_for_each(|port| write!(f, ".{port}"))
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Path {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.ports().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Path {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Read as an `Option`, a field left out would silently be a lost path.
        deserializer.deserialize_any(PathVisitor)
    }
}

struct PathVisitor;

impl<'de> Visitor<'de> for PathVisitor {
    type Value = Path;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a path: an array of ports, or null when lost")
    }

    fn visit_unit<E>(self) -> Result<Path, E> {
        Ok(Path::LOST)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut ports: A) -> Result<Path, A::Error> {
        std::iter::from_fn(|| ports.next_element::<crate::Port>().transpose()).collect()
    }
}
