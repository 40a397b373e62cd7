//! Links that exist only at times. Two nodes have as many links as they ever have at once.

use crate::NodeId;

/// The first and the last moment of a time at which a link exists.
pub(in crate::read) type Span = [f64; 2];

/// Each link that has times, by its number.
#[derive(Default)]
pub(super) struct Times(Vec<(usize, Vec<Span>)>);

impl Times {
    pub(super) fn add(&mut self, link: usize, spans: Vec<Span>) {
        self.0.push((link, spans));
    }

    /// The links that are only an earlier link at another time.
    pub(super) fn repeats(mut self, ends: &[[NodeId; 2]]) -> Vec<usize> {
        let pair = |(link, _): &(usize, Vec<Span>)| {
            let [a, b] = ends[*link];
            [a.min(b), a.max(b)]
        };
        self.0.sort_by_key(pair);
        let mut repeats = Vec::new();
        for links in self.0.chunk_by(|a, b| pair(a) == pair(b)).filter(|links| links.len() > 1) {
            repeats.extend(links[max_simultaneous(links)..].iter().map(|(link, _)| link));
        }
        repeats
    }
}

fn max_simultaneous(links: &[(usize, Vec<Span>)]) -> usize {
    let mut events = Vec::new();
    for (link, (_, spans)) in links.iter().enumerate() {
        for &[first, last] in spans.iter().filter(|[first, last]| first <= last) {
            events.extend([(first, false, link), (last, true, link)]);
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    // A link's own spans may overlap, and it is still one link.
    let (mut open, mut now, mut most) = (vec![0i64; links.len()], 0, 1);
    for (_, ends, link) in events {
        now -= usize::from(open[link] > 0);
        open[link] += if ends { -1 } else { 1 };
        now += usize::from(open[link] > 0);
        most = most.max(now);
    }
    most
}
