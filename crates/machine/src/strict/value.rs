//! Values, one word each.
//!
//! ```text
//! 0 nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn    a number, up to 2⁶³ − 1
//! 1 sssssssssssssssssss aaaaaaaaaaaaaaaaaaaaaaa    a shape, and the address of its slots
//! ```
//!
//! The shape travels in the word, so an object has no header, and one without slots takes no room.

use tapl_core::MAX_NAT;

/// A number, or an object. One with slots is good only until the machine runs again, which may move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub(super) u64);

/// What objects have in common: their size, their [`Tag`], and how they answer each [`Key`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape(u32);

/// A family of shapes, such as the variants with one label. A language numbers its own from [`Tag::FREE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(pub u32);

/// A question to a shape, such as a label or a way to call it. The language chooses the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub u32);

/// What the machine knows of a shape.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) size: u32,
    pub(super) tag: Tag,
}

impl Value {
    /// `false`
    pub const FALSE: Self = Self::bare(Shape::new(0));
    /// `true`
    pub const TRUE: Self = Self::bare(Shape::new(1));
    /// `unit`
    pub const UNIT: Self = Self::bare(Shape::new(2));
    pub(super) const ZERO: Self = Self(0);

    /// A number, unless it is over [`MAX_NAT`].
    pub fn nat(n: u64) -> Option<Self> {
        (n <= MAX_NAT).then_some(Self(n))
    }

    /// The object of a shape that has no slots.
    pub const fn bare(shape: Shape) -> Self {
        Self::object(shape, 0)
    }

    /// The number, if it is one.
    pub fn as_nat(self) -> Option<u64> {
        (self.0 <= MAX_NAT).then_some(self.0)
    }

    /// Its shape. That of a number has an [index](Shape::index) beyond any table.
    pub fn shape(self) -> Shape {
        Shape((self.0 >> 32) as u32)
    }

    pub(super) fn bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(super) const fn object(shape: Shape, address: usize) -> Self {
        Self((shape.0 as u64) << 32 | address as u64)
    }

    pub(super) fn address(self) -> usize {
        self.0 as u32 as usize
    }

    /// Whether it has slots at this address or above. The address 0 means no slots, so give at least 1.
    pub(super) fn lies_from(self, address: usize) -> bool {
        self.0 > MAX_NAT && self.address() >= address
    }

    /// The slots of a float: the two halves of its bits, as numbers.
    pub(super) fn halves(float: f64) -> [Self; 2] {
        [Self(float.to_bits() >> 32), Self(float.to_bits() & u64::from(u32::MAX))]
    }

    /// The float whose slots these start with.
    pub(super) fn float(halves: &[Self]) -> f64 {
        f64::from_bits(halves[0].0 << 32 | halves[1].0)
    }
}

impl Shape {
    const OBJECT: u32 = 1 << 31;
    pub(super) const FLOAT: Self = Self::new(3);
    /// No value has this shape. It fills an empty cache, and marks an object that the collector has moved.
    pub(super) const NONE: Self = Self(u32::MAX);
    /// The layouts of `false`, `true`, `unit` and floats.
    pub(super) const BUILT_IN: [Layout; 4] = [
        Layout { size: 0, tag: Tag::NONE },
        Layout { size: 0, tag: Tag::NONE },
        Layout { size: 0, tag: Tag::UNIT },
        Layout { size: 2, tag: Tag::NONE },
    ];

    pub(super) const fn new(index: usize) -> Self {
        Self(index as u32 | Self::OBJECT)
    }

    /// Shapes are numbered in the order in which they are made, after a few that are built in.
    pub fn index(self) -> usize {
        (self.0 ^ Self::OBJECT) as usize
    }
}

impl Tag {
    /// For shapes that no instruction tells apart by tag.
    pub const NONE: Self = Self(0);
    /// That of `unit`.
    pub const UNIT: Self = Self(1);
    /// A reference cell, whose first slot can be read and written.
    pub const CELL: Self = Self(2);
    /// A cell that [`Language::load`](super::Language::load) fills at its first use.
    pub const UNLOADED: Self = Self(3);
    /// A stand-in for data that [`Language::load`](super::Language::load) builds when it is first looked into.
    pub const DEFERRED: Self = Self(4);
    /// The first number that a language may use.
    pub const FREE: u32 = 5;
}
