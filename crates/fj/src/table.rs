//! The class table, with subtyping (TAPL figure 19-1) and the auxiliary definitions (figure 19-2).

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use rpds::{RedBlackTreeMapSync, VectorSync};
use tapl_core::{Error, ErrorClass, Name, Result};

use crate::{Class, Method, Term, Variable};

/// Classes that have all been checked, and `Object`. Cloning is cheap.
///
/// No look-up climbs the hierarchy class by class: each takes logarithmic time at most.
///
/// ```
/// let mut session = tapl_fj::session();
/// session.run("class Cell extends Object { Object item; Cell(Object item) { super(); this.item = item; } }");
/// let table = session.table();
/// assert_eq!(table.fields("Cell")?.map(|field| field.to_string()).collect::<Vec<_>>(), ["Object item"]);
/// assert!(table.subtype("Cell", "Object")?);
/// assert!(table.mtype("get", "Cell").is_err());
/// # Ok::<(), tapl_fj::Error>(())
/// ```
#[derive(Clone)]
pub struct ClassTable {
    /// `Object` comes first, and each class after its superclass.
    entries: Arc<IndexMap<Name, Entry>>,
}

/// A class with all that it inherits.
#[derive(Clone, Default)]
struct Entry {
    /// `Object` has none.
    declaration: Option<Arc<Class>>,
    /// These three share what is inherited with the superclass's.
    fields: VectorSync<Variable>,
    positions: RedBlackTreeMapSync<Name, usize>,
    methods: RedBlackTreeMapSync<Name, Arc<Method>>,
    depth: usize,
    parent: usize,
    /// An ancestor 2^k - 1 levels up, as in a skew-binary list: any ancestor is a logarithmic number of hops away.
    jump: usize,
}

impl ClassTable {
    pub(crate) fn new() -> Self {
        Self { entries: Arc::new([("Object".into(), Entry::default())].into()) }
    }

    /// The declarations, each after that of its superclass. `Object` has none.
    pub fn classes(&self) -> impl Iterator<Item = &Class> {
        self.entries.values().filter_map(|entry| entry.declaration.as_deref())
    }

    /// `CT(C)`: the declaration of a class.
    pub fn get(&self, class: &str) -> Option<&Class> {
        self.entries.get(class)?.declaration.as_deref()
    }

    /// Whether the class is declared, or is `Object`.
    pub fn contains(&self, class: &str) -> bool {
        self.entries.contains_key(class)
    }

    /// `fields(C)`: the inherited fields, then the class's own.
    ///
    /// # Errors
    /// If there is no such class.
    pub fn fields(&self, class: &str) -> Result<impl ExactSizeIterator<Item = &Variable> + Clone + use<'_>> {
        let fields = &self.entry(class)?.fields;
        Ok((0..fields.len()).map(|position| &fields[position]))
    }

    /// `mtype(m, C)`: the types of the parameters, and the result type.
    ///
    /// # Errors
    /// If there is no such class, or it has no such method.
    pub fn mtype(&self, method: &str, class: &str) -> Result<(impl ExactSizeIterator<Item = &Name> + use<'_>, &Name)> {
        let method = self.need_method(method, class)?;
        Ok((method.parameters.iter().map(Variable::ty), method.result()))
    }

    /// `mbody(m, C)`: the parameters and the body, from the nearest class that declares the method.
    ///
    /// # Errors
    /// As for [`mtype`](Self::mtype).
    pub fn mbody(&self, method: &str, class: &str) -> Result<(&[Variable], &Term)> {
        self.need_method(method, class).map(|method| (method.parameters(), method.body()))
    }

    /// `override(m, D, C̄ → C₀)`: whether a subclass of `D` may declare this method.
    /// It may if `D` has none of that name, or one of the very same type.
    pub fn may_override(&self, method: &Method, superclass: &str) -> bool {
        self.method(method.name(), superclass).is_none_or(|inherited| {
            inherited.result() == method.result()
                && inherited.parameters.iter().map(Variable::ty).eq(method.parameters.iter().map(Variable::ty))
        })
    }

    /// `C <: D`: the reflexive and transitive closure of `extends`.
    ///
    /// # Errors
    /// If a class is not declared.
    pub fn subtype(&self, c: &str, d: &str) -> Result<bool> {
        let (c, d) = (self.index(c)?, self.index(d)?);
        Ok(self.ancestor(c, self.entries[d].depth) == d)
    }

    /// `C ∨ D`: the nearest common superclass.
    ///
    /// # Errors
    /// If a class is not declared.
    pub fn join(&self, c: &str, d: &str) -> Result<Name> {
        let (c, d) = (self.index(c)?, self.index(d)?);
        let (mut c, mut d) = (self.ancestor(c, self.entries[d].depth), self.ancestor(d, self.entries[c].depth));
        while c != d {
            let (left, right) = (&self.entries[c], &self.entries[d]);
            (c, d) = if left.jump == right.jump { (left.parent, right.parent) } else { (left.jump, right.jump) };
        }
        Ok(self.entries.keys()[c].clone())
    }

    /// The ancestor at this depth, or the class itself if it is no deeper.
    fn ancestor(&self, mut class: usize, depth: usize) -> usize {
        while self.entries[class].depth > depth {
            let Entry { parent, jump, .. } = self.entries[class];
            class = if self.entries[jump].depth >= depth { jump } else { parent };
        }
        class
    }

    /// A field, with its position in `fields(C)`.
    pub(crate) fn field(&self, field: &str, class: &str) -> Option<(usize, &Variable)> {
        let Entry { fields, positions, .. } = self.entries.get(class)?;
        positions.get(field).map(|&position| (position, &fields[position]))
    }

    /// The declaration that `mtype` and `mbody` read.
    pub(crate) fn method(&self, method: &str, class: &str) -> Option<&Method> {
        self.entries.get(class)?.methods.get(method).map(|method| &**method)
    }

    pub(crate) fn need_field(&self, field: &str, class: &str) -> Result<&Variable> {
        let Entry { fields, methods, .. } = self.entry(class)?;
        self.field(field, class).map(|(_, field)| field).ok_or_else(|| {
            let error = Error::new(ErrorClass::Type, format!("`{class}` has no field `{field}`"));
            if methods.contains_key(field) {
                return error.with_help(format!("it is a method: call it, as in `.{field}(...)`"));
            }
            error.suggesting(field, fields.iter().map(Variable::name))
        })
    }

    fn need_method(&self, method: &str, class: &str) -> Result<&Method> {
        let Entry { positions, methods, .. } = self.entry(class)?;
        self.method(method, class).ok_or_else(|| {
            let error = Error::new(ErrorClass::Type, format!("`{class}` has no method `{method}`"));
            if positions.contains_key(method) {
                return error.with_help(format!("it is a field: write `.{method}` without brackets"));
            }
            error.suggesting(method, methods.keys())
        })
    }

    pub(crate) fn names(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.entries.keys()
    }

    pub(crate) fn index(&self, class: &str) -> Result<usize> {
        self.entries.get_index_of(class).ok_or_else(|| unknown_class(class, self.names()))
    }

    fn entry(&self, class: &str) -> Result<&Entry> {
        self.index(class).map(|index| &self.entries[index])
    }

    /// Adds a new class, whose superclass is here. Whoever calls this checks the class.
    pub(crate) fn push(&mut self, class: &Arc<Class>) -> Result<()> {
        let parent = self.index(&class.superclass)?;
        let above = &self.entries[parent];
        let next = &self.entries[above.jump];
        let doubles = above.depth - next.depth == next.depth - self.entries[next.jump].depth;
        let jump = if doubles { next.jump } else { parent };
        let mut entry =
            Entry { declaration: Some(class.clone()), depth: above.depth + 1, parent, jump, ..above.clone() };
        for field in &class.fields {
            entry.positions.insert_mut(field.name.clone(), entry.fields.len());
            entry.fields.push_back_mut(field.clone());
        }
        for method in &class.methods {
            entry.methods.insert_mut(method.name().clone(), method.clone());
        }
        Arc::make_mut(&mut self.entries).insert(class.name.clone(), entry);
        Ok(())
    }

    /// Goes back to when there were so many [`names`](Self::names).
    pub(crate) fn truncate(&mut self, count: usize) {
        Arc::make_mut(&mut self.entries).truncate(count);
    }
}

/// Shows the names of the classes.
impl fmt::Debug for ClassTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.names()).finish()
    }
}

pub(crate) fn unknown_class<'a>(class: &str, known: impl IntoIterator<Item = &'a Name>) -> Error {
    let error = Error::new(ErrorClass::Scope, format!("there is no class `{class}`"));
    if matches!(class, "String" | "Integer" | "Boolean" | "Exception") {
        return error.with_help("Featherweight Java has no library: only `Object` is built in");
    }
    error.suggesting(class, known)
}
