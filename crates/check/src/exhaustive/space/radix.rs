//! States as mixed-radix numbers, with a digit for each processor.

/// A set of processors is a `u32`. With two values each, these already have 2^32 states.
pub(crate) const MAX_PROCESSORS: usize = 32;

/// Digits are looked up in groups that have at most this many values, unless one digit has more.
const MAX_GROUP_SIZE: u64 = 1 << 12;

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
    groups: Vec<Group>,
    /// The length of a row: the number of processors, rounded up to 8, 16 or 32.
    width: usize,
}

/// Some consecutive digits, taken as one.
struct Group {
    values: u64,
    /// For each value, a row with its share of every sum.
    rows: Vec<u32>,
}

impl Sums {
    /// `weight(sum, digit)` is what a unit of that digit adds to that sum.
    pub(crate) fn new(radix: &Radix, weight: &dyn Fn(usize, usize) -> u32) -> Self {
        let nodes = radix.bases.len();
        let (width, mut groups) = (nodes.next_power_of_two().max(8), Vec::<Group>::new());
        for (digit, &base) in radix.bases.iter().enumerate() {
            if groups
                .last()
                .is_none_or(|last| last.values > 1 && last.values * base > MAX_GROUP_SIZE)
            {
                groups.push(Group { values: 1, rows: vec![0; width] });
            }
            let Group { values, rows } = groups.last_mut().expect("there is one now");
            let weights = Vec::from_iter(
                (0..width).map(|sum| if sum < nodes { weight(sum, digit) } else { 0 }),
            );
            // Each new row is the one in which this digit is less by one, plus the digit's weights.
            for earlier in 0..rows.len() * (base as usize - 1) {
                rows.push(rows[earlier] + weights[earlier % width]);
            }
            *values *= base;
        }
        Self { groups, width }
    }

    #[inline(always)]
    pub(crate) fn of(&self, state: u64) -> [u32; MAX_PROCESSORS] {
        match self.width {
            8 => self.add_rows::<8>(state),
            16 => self.add_rows::<16>(state),
            _ => self.add_rows::<32>(state),
        }
    }

    /// With a constant width, adding a row takes a few vector instructions.
    #[inline(always)]
    fn add_rows<const WIDTH: usize>(&self, mut state: u64) -> [u32; MAX_PROCESSORS] {
        let mut sums = [0; MAX_PROCESSORS];
        for Group { values, rows } in &self.groups {
            let (rest, value) =
                if state < *values { (0, state) } else { (state / values, state % values) };
            let row = &rows.as_chunks::<WIDTH>().0[value as usize];
            for sum in 0..WIDTH {
                sums[sum] += row[sum];
            }
            state = rest;
        }
        sums
    }
}
