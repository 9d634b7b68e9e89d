//! Sparse memory: pages that exist once something other than 0 is stored in them.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::iter;

use super::bits::{significant, words_for};
use super::model::Shape;
use super::room::reserve;

/// Small, because a program may scatter single cells over a vast address space.
const PAGE_BYTES: usize = 512;

/// What a page costs besides its cells: its share of the directory and of the cache.
const PAGE_OVERHEAD: usize = 192;

/// The first node of a directory is allocated whole.
const DIRECTORY_OVERHEAD: usize = 1024;

/// Spreads the numbers of neighbouring pages evenly over the cache.
pub const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A page that was used lately.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Recent {
    pub page: u64,
    /// Where its cells start; 0, the page of zeros, if it does not exist.
    pub start: u64,
}

/// No page has this number, as each holds at least two cells.
const VACANT: Recent = Recent { page: u64::MAX, start: 0 };

/// How cells lie in pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Geometry {
    /// 1, 2, 4 or a multiple of 8.
    pub cell_bytes: usize,
    /// A page has 2 to this power of cells, and never more than there are addresses.
    pub page_shift: u32,
    /// The highest address, if that has at most 64 bits.
    pub address_mask: u64,
}

impl Geometry {
    pub fn of(Shape { word_bits, address_bits }: Shape) -> Self {
        let cell_bytes = match word_bits {
            ..=64 => usize::from(word_bits).div_ceil(8).next_power_of_two(),
            _ => words_for(word_bits) * 8,
        };
        let page_shift = (PAGE_BYTES / cell_bytes).max(2).ilog2().min(address_bits.into());
        let address_mask = super::bits::mask(address_bits.min(64).into());
        Self { cell_bytes, page_shift, address_mask }
    }

    fn page_bytes(self) -> usize {
        self.cell_bytes << self.page_shift
    }

    #[inline(always)]
    fn within_page(self, address: u64) -> usize {
        (address & ((1 << self.page_shift) - 1)) as usize * self.cell_bytes
    }
}

/// Where generated code finds a cell without a call.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct PageTables {
    /// A whole page and 8 bytes more can be read from the `start` of any entry of the cache. The
    /// page can be written too, unless `start` is 0.
    pub bytes: *mut u8,
    /// It has an entry for every index that `page * SPREAD >> cache_shift` can give.
    pub cache: *const Recent,
    /// Below 64.
    pub cache_shift: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    geometry: Geometry,
    /// The page of zeros, each page that exists, and 8 bytes more, so that any cell starts a word.
    bytes: Vec<u8>,
    /// Indexed by `page * SPREAD >> cache_shift`.
    cache: Vec<Recent>,
    cache_shift: u32,
    near: BTreeMap<u64, usize>,
    /// The pages whose addresses need more than 64 bits, by their first address.
    far: BTreeMap<Vec<u64>, usize>,
    key: Vec<u64>,
    /// What `bytes` may grow to.
    max_bytes: usize,
}

impl Memory {
    pub fn new(shape: Shape, limit: usize) -> Option<Self> {
        let geometry = Geometry::of(shape);
        let key_bytes = words_for(shape.address_bits) * 8;
        let cost = geometry.page_bytes() + PAGE_OVERHEAD + key_bytes;
        let pages = limit.checked_sub(DIRECTORY_OVERHEAD + key_bytes)? / cost;
        let max_bytes = pages * geometry.page_bytes() + 8;
        let mut memory = Self { geometry, max_bytes, ..Self::default() };
        reserve(&mut memory.bytes, geometry.page_bytes() + 8, max_bytes)?;
        memory.bytes.resize(geometry.page_bytes() + 8, 0);
        memory.resize_cache(8)?;
        Some(memory)
    }

    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The bytes that its pages take.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub fn page_tables(&mut self) -> PageTables {
        PageTables {
            bytes: self.bytes.as_mut_ptr(),
            cache: self.cache.as_ptr(),
            cache_shift: self.cache_shift.into(),
        }
    }

    /// Reads `count` bytes, at most 8, from `skip` bytes into a cell. They run on into the next cells.
    #[inline(always)]
    pub fn load(&mut self, address: u64, skip: usize, count: usize) -> u64 {
        let within = self.geometry.within_page(address) + skip;
        if within + count > self.geometry.page_bytes() {
            return self.load_across_pages(address, count);
        }
        let at = self.find(address) + within;
        self.word_at(at) & super::bits::mask(count * 8)
    }

    /// Writes as [`Self::load`] reads. An error counts the cells written before the limit was hit.
    #[inline(always)]
    pub fn store(
        &mut self,
        address: u64,
        skip: usize,
        count: usize,
        value: u64,
    ) -> Result<(), u32> {
        let within = self.geometry.within_page(address) + skip;
        match self.find(address) {
            start @ 1.. if within + count <= self.geometry.page_bytes() => {
                self.put(start + within, count, value);
                Ok(())
            }
            _ => self.store_slowly(address, skip, count, value),
        }
    }

    /// Reads a cell at an address of any length.
    pub fn read(&self, address: &[u64], cell: &mut [u64]) {
        let at = self.geometry.within_page(address[0]);
        let start = match significant(address) {
            ..=1 => self.near.get(&(address[0] >> self.geometry.page_shift)),
            count => {
                let mut key = [0; super::bits::MAX_WORDS];
                key[..count].copy_from_slice(&address[..count]);
                key[0] &= u64::MAX << self.geometry.page_shift;
                self.far.get(&key[..count])
            }
        };
        let count = self.geometry.cell_bytes.min(8);
        for (index, word) in cell.iter_mut().enumerate() {
            let at = start.unwrap_or(&0) + at + index * 8;
            *word = self.word_at(at) & super::bits::mask(count * 8);
        }
    }

    /// Writes a cell at an address of any length, unless that takes more than the limit.
    pub fn write(&mut self, address: &[u64], cell: &[u64]) -> Option<()> {
        let (count, length) = (self.geometry.cell_bytes.min(8), significant(address));
        if length <= 1 {
            let store = |(index, word)| self.store(address[0], index * 8, count, word).ok();
            return cell.iter().copied().enumerate().try_for_each(store);
        }
        self.key.clear();
        self.key.extend_from_slice(&address[..length]);
        self.key[0] &= u64::MAX << self.geometry.page_shift;
        let start = match self.far.get(&self.key) {
            Some(start) => *start,
            None if significant(cell) == 0 => return Some(()),
            None => {
                let start = self.add_page()?;
                self.far.insert(self.key.clone(), start);
                start
            }
        };
        for (index, word) in cell.iter().enumerate() {
            self.put(start + self.geometry.within_page(address[0]) + index * 8, count, *word);
        }
        Some(())
    }

    /// The addresses of the cells that are not 0, rising.
    pub fn addresses(&self) -> impl Iterator<Item = Vec<u64>> {
        let Geometry { cell_bytes, page_shift, .. } = self.geometry;
        let mut far: Vec<(&Vec<u64>, &usize)> = self.far.iter().collect();
        far.sort_unstable_by(|(a, _), (b, _)| {
            a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
        });
        let near = self.near.iter().map(move |(page, start)| (page << page_shift, &[][..], start));
        let far = far.into_iter().map(|(first, start)| (first[0], &first[1..], start));
        near.chain(far).flat_map(move |(low, high, start)| {
            let cells = self.bytes[*start..][..cell_bytes << page_shift].chunks(cell_bytes);
            let used = cells.zip(0..).filter(|(cell, _)| cell.iter().any(|byte| *byte != 0));
            used.map(move |(_, index)| {
                iter::once(low | index).chain(high.iter().copied()).collect()
            })
        })
    }

    #[inline(always)]
    fn word_at(&self, at: usize) -> u64 {
        self.bytes[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
    }

    #[inline(always)]
    fn put(&mut self, at: usize, count: usize, value: u64) {
        let bytes = value.to_le_bytes();
        // Fixed sizes become single stores, where any other is a call.
        match count {
            1 => self.bytes[at] = bytes[0],
            2 => self.bytes[at..at + 2].copy_from_slice(&bytes[..2]),
            4 => self.bytes[at..at + 4].copy_from_slice(&bytes[..4]),
            8 => self.bytes[at..at + 8].copy_from_slice(&bytes),
            _ => self.bytes[at..at + count].copy_from_slice(&bytes[..count]),
        }
    }

    #[inline(always)]
    fn cache_index(&self, page: u64) -> usize {
        (page.wrapping_mul(SPREAD) >> self.cache_shift) as usize
    }

    /// Where the page of `address` starts.
    #[inline(always)]
    fn find(&mut self, address: u64) -> usize {
        let page = address >> self.geometry.page_shift;
        let recent = self.cache[self.cache_index(page)];
        if recent.page == page { recent.start as usize } else { self.look_up(page) }
    }

    #[cold]
    fn look_up(&mut self, page: u64) -> usize {
        let (start, index) = (self.near.get(&page).copied().unwrap_or(0), self.cache_index(page));
        self.cache[index] = Recent { page, start: start as u64 };
        start
    }

    #[cold]
    fn load_across_pages(&mut self, address: u64, count: usize) -> u64 {
        let Geometry { cell_bytes, address_mask, .. } = self.geometry;
        (0..count / cell_bytes).fold(0, |value, cell| {
            let address = address.wrapping_add(cell as u64) & address_mask;
            value | self.load(address, 0, cell_bytes) << (cell * cell_bytes * 8)
        })
    }

    #[cold]
    fn store_slowly(
        &mut self,
        first: u64,
        skip: usize,
        count: usize,
        value: u64,
    ) -> Result<(), u32> {
        let size = self.geometry.cell_bytes.min(8);
        for cell in 0..count / size {
            let address = first.wrapping_add(cell as u64) & self.geometry.address_mask;
            let part = value >> (cell * size * 8) & super::bits::mask(size * 8);
            let start = match self.find(address) {
                0 if part == 0 => continue,
                0 => self.add_near_page(address >> self.geometry.page_shift).ok_or(cell as u32)?,
                start => start,
            };
            self.put(start + self.geometry.within_page(address) + skip, size, part);
        }
        Ok(())
    }

    fn add_near_page(&mut self, page: u64) -> Option<usize> {
        if self.near.len() * 4 >= self.cache.len() {
            self.resize_cache(self.cache.len() * 2)?;
        }
        let start = self.add_page()?;
        self.near.insert(page, start);
        Some(self.look_up(page))
    }

    fn add_page(&mut self) -> Option<usize> {
        let (start, size) = (self.bytes.len() - 8, self.geometry.page_bytes());
        reserve(&mut self.bytes, size, self.max_bytes)?;
        self.bytes.resize(start + size + 8, 0);
        Some(start)
    }

    fn resize_cache(&mut self, entries: usize) -> Option<()> {
        self.cache.try_reserve_exact(entries - self.cache.len()).ok()?;
        self.cache.clear();
        self.cache.resize(entries, VACANT);
        self.cache_shift = 64 - entries.ilog2();
        Some(())
    }
}
