//! States as mixed-radix numbers, with a digit for each processor.

/// A set of processors is a `u32`. With two values each, these already have 2^32 states.
pub(crate) const MAX_PROCESSORS: usize = 32;

/// Digits are looked up in groups that have about this many values.
const GROUP: u64 = 1 << 12;

const LANES: usize = 8;

/// How many values each digit has. The first is the least significant.
#[derive(Default)]
pub(crate) struct Radix {
    pub bases: Vec<u64>,
    /// What one unit of each digit is worth.
    pub strides: Vec<u64>,
    pub size: u64,
}

impl Radix {
    /// The product of `bases` must be known to fit.
    pub(crate) fn new(bases: Vec<usize>) -> Self {
        let bases = Vec::from_iter(bases.into_iter().map(|base| base as u64));
        let (mut strides, mut size) = (Vec::new(), 1);
        for base in &bases {
            strides.push(size);
            size *= base;
        }
        Self { bases, strides, size }
    }

    pub(crate) fn digit(&self, state: u64, node: usize) -> u32 {
        (state / self.strides[node] % self.bases[node]) as u32
    }
}

/// One weighted sum of a state's digits for each processor, at the cost of a few divisions in all.
pub(crate) struct Sums {
    /// For each group of digits, its number of values and each value's share of the sums.
    groups: Vec<(u64, Vec<[u32; LANES]>)>,
    blocks: usize,
}

impl Sums {
    /// `weight(sum, digit)` is what a unit of that digit adds to that sum.
    pub(crate) fn new(radix: &Radix, weight: &dyn Fn(usize, usize) -> u32) -> Self {
        let nodes = radix.bases.len();
        let (blocks, mut groups, mut first) = (nodes.div_ceil(LANES), Vec::new(), 0);
        while first < nodes {
            let (mut rows, mut size) = (vec![[0; LANES]; blocks], 1);
            while first < nodes && (size == 1 || size * radix.bases[first] <= GROUP) {
                let unit: [u32; MAX_PROCESSORS] =
                    std::array::from_fn(|sum| if sum < nodes { weight(sum, first) } else { 0 });
                // A row is the one whose newest digit is less by one, plus that digit's weights.
                for row in 0..rows.len() * (radix.bases[first] as usize - 1) {
                    let (less, unit) = (rows[row], &unit[row % blocks * LANES..]);
                    rows.push(std::array::from_fn(|lane| less[lane] + unit[lane]));
                }
                size *= radix.bases[first];
                first += 1;
            }
            groups.push((size, rows));
        }
        Self { groups, blocks }
    }

    #[inline(always)]
    pub(crate) fn of(&self, mut state: u64) -> [u32; MAX_PROCESSORS] {
        let mut sums = [0; MAX_PROCESSORS];
        for (size, rows) in &self.groups {
            let (rest, value) =
                if state < *size { (0, state) } else { (state / size, state % size) };
            let row = &rows[value as usize * self.blocks..][..self.blocks];
            for (sums, shares) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(row) {
                *sums = std::array::from_fn(|lane| sums[lane] + shares[lane]);
            }
            state = rest;
        }
        sums
    }
}
