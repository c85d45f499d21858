//! Declarations and programs (TAPL figure 19-1), as they are written and before any check.

use std::sync::Arc;

use tapl_core::{Hint, Name, Span};

use crate::{Term, TermForm};

/// Where something was read from, which `==` ignores.
pub(crate) type Place = Hint<Option<Span>>;

/// `C x`: a field or a parameter, with its type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub(crate) ty: Name,
    pub(crate) name: Name,
    pub(crate) span: Place,
}

impl Variable {
    /// `ty name`
    pub fn new(ty: impl Into<Name>, name: impl Into<Name>) -> Self {
        Self { ty: ty.into(), name: name.into(), span: Hint(None) }
    }

    /// Its type.
    pub fn ty(&self) -> &Name {
        &self.ty
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.name
    }
}

/// `C m(C̄ x̄) { return t; }`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Method {
    /// `C m`
    pub(crate) head: Variable,
    pub(crate) parameters: Vec<Variable>,
    pub(crate) body: Term,
}

impl Method {
    /// A method whose body refers to `this` and the parameters as [`TermForm::Var`] says.
    pub fn new(
        result: impl Into<Name>,
        name: impl Into<Name>,
        parameters: impl IntoIterator<Item = Variable>,
        body: Term,
    ) -> Self {
        Self { head: Variable::new(result, name), parameters: parameters.into_iter().collect(), body }
    }

    /// Its result type.
    pub fn result(&self) -> &Name {
        &self.head.ty
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.head.name
    }

    /// Its parameters.
    pub fn parameters(&self) -> &[Variable] {
        &self.parameters
    }

    /// The term that it returns.
    pub fn body(&self) -> &Term {
        &self.body
    }

    /// `this : C, x̄ : C̄`: the variables of its body, outermost first.
    pub(crate) fn scope(&self, class: &Name) -> Arc<[Variable]> {
        std::iter::once(Variable::new(class.clone(), "this")).chain(self.parameters.iter().cloned()).collect()
    }
}

/// `C(C̄ f̄) { super(ḡ); this.f̄ = f̄; }`
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Constructor {
    pub(crate) parameters: Vec<Variable>,
    pub(crate) passed: Vec<Name>,
    /// Each field, with the variable that it is set to.
    pub(crate) assigned: Vec<(Name, Name)>,
    /// Whether it is left out, and so is the one that the fields call for.
    pub(crate) is_implied: bool,
    pub(crate) span: Place,
}

/// A constructor's parameters, what it passes to `super`, and each field with the variable that it is set to.
pub type Written = (Vec<Variable>, Vec<Name>, Vec<(Name, Name)>);

/// The constructor of a class, unless it is left out.
pub fn constructor(class: &Class) -> Option<Written> {
    let Constructor { parameters, passed, assigned, is_implied, .. } = class.constructor.clone();
    (!is_implied).then_some((parameters, passed, assigned))
}

/// The class with another constructor, or with none.
pub fn with_constructor(class: Class, written: Option<Written>) -> Class {
    let (is_implied, (parameters, passed, assigned)) = (written.is_none(), written.unwrap_or_default());
    Class { constructor: Constructor { parameters, passed, assigned, is_implied, span: Hint(None) }, ..class }
}

/// `class C extends D { C̄ f̄; K M̄ }`
///
/// The methods that build one write its constructor as they go.
///
/// ```
/// use tapl_fj::term::{field, invoke, new, var};
/// use tapl_fj::{Class, Method, Program};
///
/// let open = Method::new("Object", "open", [], field(var(0), "item"));
/// let crate_ = Class::new("Crate", "Object").with_field("Object", "item").with_method(open);
/// let chest = Class::new("Chest", "Crate").with_inherited("Object", "item");
/// let program = Program::new([chest, crate_], invoke(new("Chest", [new("Object", [])]), "open", []));
/// assert_eq!(tapl_fj::eval(&program)?.to_string(), "new Object()");
/// # Ok::<(), tapl_fj::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class {
    pub(crate) name: Name,
    pub(crate) superclass: Name,
    pub(crate) fields: Vec<Variable>,
    pub(crate) constructor: Constructor,
    pub(crate) methods: Vec<Arc<Method>>,
    pub(crate) name_span: Place,
    pub(crate) superclass_span: Place,
}

impl Class {
    /// A class with no fields and no methods.
    pub fn new(name: impl Into<Name>, superclass: impl Into<Name>) -> Self {
        Self {
            name: name.into(),
            superclass: superclass.into(),
            fields: Vec::new(),
            constructor: Constructor::default(),
            methods: Vec::new(),
            name_span: Hint(None),
            superclass_span: Hint(None),
        }
    }

    /// Has the constructor take the next field of the superclass, and pass it to `super`.
    #[must_use]
    pub fn with_inherited(mut self, ty: impl Into<Name>, name: impl Into<Name>) -> Self {
        let (field, Constructor { parameters, passed, .. }) = (Variable::new(ty, name), &mut self.constructor);
        parameters.insert(passed.len().min(parameters.len()), field.clone());
        passed.push(field.name);
        self
    }

    /// Adds a field, which the constructor takes and assigns.
    #[must_use]
    pub fn with_field(mut self, ty: impl Into<Name>, name: impl Into<Name>) -> Self {
        let field = Variable::new(ty, name);
        self.constructor.parameters.push(field.clone());
        self.constructor.assigned.push((field.name.clone(), field.name.clone()));
        self.fields.push(field);
        self
    }

    /// Adds a method.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.methods.push(Arc::new(method));
        self
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The class that it extends.
    pub fn superclass(&self) -> &Name {
        &self.superclass
    }

    /// The fields that it declares itself.
    pub fn fields(&self) -> &[Variable] {
        &self.fields
    }

    /// The methods that it declares itself.
    pub fn methods(&self) -> impl ExactSizeIterator<Item = &Method> {
        self.methods.iter().map(|method| &**method)
    }

    /// Each place where it names a class.
    pub(crate) fn mentions(&self) -> Vec<(Name, Option<Span>)> {
        let mention = |variable: &Variable| (variable.ty.clone(), variable.span.0);
        let mut mentions = vec![(self.superclass.clone(), self.superclass_span.0)];
        mentions.extend(self.fields.iter().chain(&self.constructor.parameters).map(mention));
        for method in &self.methods {
            mentions.extend(std::iter::once(&method.head).chain(&method.parameters).map(mention));
            method.body.fold(|term, _| {
                if let TermForm::New(class, _) | TermForm::Cast(class, _) = term.form() {
                    mentions.push((class.clone(), term.span()));
                }
            });
        }
        mentions
    }
}

/// Classes, in any order, and a term. It displays as a file that reads back as the same program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Program {
    classes: Arc<[Class]>,
    term: Term,
}

impl Program {
    /// The program `(CT, t)`.
    pub fn new(classes: impl IntoIterator<Item = Class>, term: Term) -> Self {
        Self { classes: classes.into_iter().collect(), term }
    }

    /// Its classes.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// Its term.
    pub fn term(&self) -> &Term {
        &self.term
    }
}
