//! SNDlib's XML format. Demands have a source and a target too, but are not links.

use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::Result;
use crate::read::node_details::NodeDetails;
use crate::read::scan::missing_end;
use crate::read::xml::{self, Element, Visitor, parent};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut reader = Reader { builder, details: NodeDetails::default(), ends: Default::default() };
    xml::walk(text, "network", &mut reader)
}

struct Reader<'b> {
    builder: &'b mut Builder,
    details: NodeDetails,
    ends: [String; 2],
}

impl<'a> Visitor<'a> for Reader<'_> {
    fn open(&mut self, _: &Element<'a>, _: &[Element<'a>]) -> Result {
        Ok(())
    }

    fn close(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result {
        match (parent(parents), element.name.as_str()) {
            ("coordinates", axis) => self.details.set(axis, &element.text),
            ("nodes", "node") => {
                let node = self.builder.declare(element.require("id")?)?;
                self.builder.describe(node, std::mem::take(&mut self.details));
            }
            ("link", "source") => element.text.trim().clone_into(&mut self.ends[0]),
            ("link", "target") => element.text.trim().clone_into(&mut self.ends[1]),
            ("links", "link") => {
                let [source, target] = std::mem::take(&mut self.ends);
                if source.is_empty() || target.is_empty() {
                    return Err(missing_end(element.tag));
                }
                self.builder.link_names(&source, &target, Parallel::Merge)?;
            }
            _ => {}
        }
        Ok(())
    }
}
