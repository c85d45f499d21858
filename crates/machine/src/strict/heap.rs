//! The heap, and a copying collector with two generations.
//!
//! ```text
//! | old objects | young objects | free |
//! 1           young            top
//! ```
//!
//! Allocation moves `top`. A collection copies what is reachable above a boundary down to that boundary:
//! above `young` most of the time, and above 1 once the old generation has doubled.

use super::value::{Layout, Shape, Tag, Value};

/// The words of the first nursery, and of the largest, which still fits a processor's cache.
const FIRST_NURSERY: usize = 64;
const NURSERY: usize = 1 << 17;

#[derive(Debug)]
pub(super) struct Heap {
    pub(super) words: Vec<Value>,
    pub(super) top: usize,
    pub(super) young: usize,
    /// The old slots that have been given young contents.
    pub(super) remembered: Vec<usize>,
    pub(super) layouts: Vec<Layout>,
    /// The values that the code or the language refers to. The first `old_pins` are not young.
    pub(super) pins: Vec<Value>,
    old_pins: usize,
    nursery: usize,
    /// How large the old generation may grow before it is collected.
    old_limit: usize,
    /// Where survivors are gathered.
    spare: Vec<Value>,
    /// Whether to leave no more room than the next object needs.
    tiny: bool,
}

impl Heap {
    pub(super) fn new(tiny: bool) -> Self {
        Self {
            words: vec![Value::ZERO; if tiny { 1 } else { FIRST_NURSERY }],
            top: 1,
            young: 1,
            remembered: Vec::new(),
            layouts: Shape::BUILT_IN.to_vec(),
            pins: Vec::new(),
            old_pins: 0,
            nursery: if tiny { 0 } else { FIRST_NURSERY },
            old_limit: if tiny { 0 } else { NURSERY },
            spare: Vec::new(),
            tiny,
        }
    }

    pub(super) fn shape(&mut self, tag: Tag, size: usize) -> Shape {
        self.layouts.push(Layout { size: size as u32, tag });
        Shape::new(self.layouts.len() - 1)
    }

    /// Allocates outside the run loop. It grows the heap rather than collect, so no value moves.
    pub(super) fn allocate(&mut self, shape: Shape, slots: &[Value]) -> Value {
        if slots.is_empty() {
            return Value::bare(shape);
        }
        let address = self.top;
        self.top += slots.len();
        self.words.resize(self.words.len().max(self.top), Value::ZERO);
        self.words[address..self.top].copy_from_slice(slots);
        Value::object(shape, address)
    }

    pub(super) fn slots(&self, value: Value) -> &[Value] {
        self.layouts
            .get(value.shape().index())
            .map_or(&[], |layout| &self.words[value.address()..][..layout.size as usize])
    }

    pub(super) fn tag(&self, value: Value) -> Option<Tag> {
        self.layouts.get(value.shape().index()).map(|layout| layout.tag)
    }

    /// Changes a slot outside the run loop.
    pub(super) fn write(&mut self, address: usize, value: Value) {
        self.words[address] = value;
        self.remembered.extend((address < self.young).then_some(address));
    }

    /// Keeps a value alive, and gives its place among the pins.
    pub(super) fn pin(&mut self, value: Value) -> u32 {
        self.pins.push(value);
        self.pins.len() as u32 - 1
    }

    /// Frees garbage, and makes room for an object of `need` words. It says no if more than `allowed` words are live.
    pub(super) fn collect(&mut self, stack: &mut [Value], need: usize, allowed: usize) -> bool {
        self.evacuate(stack);
        if self.top > self.old_limit.min(allowed + allowed / 4) {
            (self.young, self.old_pins) = (1, 0);
            self.evacuate(stack);
            if self.spare.capacity() > 4 * self.top {
                self.spare = Vec::new();
            }
            self.old_limit = if self.tiny { self.top + self.top / 8 } else { (2 * self.top).max(NURSERY) };
            // Near the limit, one more collection decides whether the run is over it.
            if self.old_limit > allowed / 2 {
                self.old_limit = usize::MAX;
            }
            if self.top > allowed {
                return false;
            }
        }
        self.nursery = (4 * self.nursery).min(NURSERY);
        // Each collection scans the stack, so a deep one earns a longer pause between them.
        let size = self.top + need + self.nursery.max(stack.len() / if self.tiny { 64 } else { 2 });
        if size > self.words.capacity() {
            self.words.reserve_exact(size + size / 4 - self.words.len());
        }
        self.words.resize(size, Value::ZERO);
        true
    }

    /// Cheney's algorithm on the young objects, which all become old. Every word is a value, so the scan needs no layouts.
    fn evacuate(&mut self, stack: &mut [Value]) {
        let (old, young) = self.words[..self.top].split_at_mut(self.young);
        self.spare.clear();
        self.spare.reserve_exact(young.len());
        let mut copier = Copier { boundary: self.young, young, survivors: &mut self.spare, layouts: &self.layouts };
        for root in stack.iter_mut().chain(&mut self.pins[self.old_pins..]) {
            *root = copier.forward(*root);
        }
        self.remembered.sort_unstable();
        self.remembered.dedup();
        for cell in self.remembered.drain(..) {
            old[cell] = copier.forward(old[cell]);
        }
        let mut scanned = 0;
        while let Some(&value) = copier.survivors.get(scanned) {
            copier.survivors[scanned] = copier.forward(value);
            scanned += 1;
        }
        young[..scanned].copy_from_slice(&self.spare);
        self.top = self.young + scanned;
        (self.young, self.old_pins) = (self.top, self.pins.len());
    }
}

struct Copier<'a> {
    boundary: usize,
    young: &'a mut [Value],
    survivors: &'a mut Vec<Value>,
    layouts: &'a [Layout],
}

impl Copier<'_> {
    /// The value as it will be after the collection. A moved object's first slot holds its new address.
    #[inline(always)]
    fn forward(&mut self, value: Value) -> Value {
        if !value.lies_from(self.boundary) {
            return value;
        }
        let slots = &mut self.young[value.address() - self.boundary..];
        if slots[0].shape() != Shape::NONE {
            let address = self.boundary + self.survivors.len();
            match &slots[..self.layouts[value.shape().index()].size as usize] {
                &[only] => self.survivors.push(only),
                &[first, second] => self.survivors.extend([first, second]),
                all => self.survivors.extend_from_slice(all),
            }
            slots[0] = Value::object(Shape::NONE, address);
        }
        Value::object(value.shape(), slots[0].address())
    }
}
