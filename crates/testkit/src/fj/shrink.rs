//! Smaller programs, by edits of the classes and the terms.

use tapl_fj::term::{cast, invoke, new, var};
use tapl_fj::{Class, Method, Name, Program, Term, TermForm, Variable};

use crate::places::{places, upwards};

/// A class, in parts that can be changed.
#[derive(Clone)]
struct Draft {
    name: Name,
    superclass: Name,
    fields: Vec<Variable>,
    /// The result and the name, the parameters, and the body.
    methods: Vec<(Variable, Vec<Variable>, Term)>,
}

#[derive(Clone)]
struct Drafts {
    classes: Vec<Draft>,
    term: Term,
}

/// The smaller programs that get the same verdict from the checker, with the boldest changes first.
pub(super) fn smaller(program: &Program) -> impl Iterator<Item = Program> + use<> {
    let verdict = |program: &Program| tapl_fj::check(program).err().map(|error| error.class());
    let (drafts, own, before) = (Drafts::of(program), verdict(program), measure(program));
    let mut offers = Vec::new();
    for (c, class) in drafts.classes.iter().enumerate() {
        let without = |other: &Name| drafts.edited(|it| drop(it.classes.remove(c))).renamed(&class.name, other);
        offers.extend([without(&class.superclass), without(&"Object".into())]);
        offers.push(drafts.edited(|it| it.classes[c].superclass = "Object".into()));
        offers.extend((0..class.fields.len()).map(|f| drafts.without_field(c, f)));
        for (m, (head, parameters, _)) in class.methods.iter().enumerate() {
            offers.push(drafts.edited(|it| drop(it.classes[c].methods.remove(m))));
            offers.extend((0..parameters.len()).map(|x| drafts.without_parameter(head.name(), x)));
        }
    }
    for (at, term) in drafts.clone().terms().enumerate() {
        for place in places(term) {
            let objects = drafts.classes.iter().map(|class| new(class.name.clone(), []));
            let mut others: Vec<_> = places(&place.node).into_iter().skip(1).map(|inner| inner.node).collect();
            others.extend(objects.chain([new("Object", [])]).chain((0..4).map(var)));
            others.extend(drafts.reducts(&place.node));
            others.retain(|other| other.size() < place.node.size());
            others.sort_by_key(Term::size);
            offers.extend(others.iter().map(|other| {
                drafts.edited(|it| it.terms().nth(at).into_iter().for_each(|old| *old = place.put(term, other)))
            }));
        }
    }
    for at in 0..drafts.clone().variables().count() {
        offers.push(drafts.edited(|it| {
            it.variables().nth(at).into_iter().for_each(|x| *x = Variable::new("Object", x.name().clone()))
        }));
    }
    offers
        .into_iter()
        .map(|offer| offer.program())
        .filter(move |offer| measure(offer) < before && verdict(offer) == own)
}

/// The declarations and the nodes of terms, and then how often a class other than `Object` is a type or a superclass.
fn measure(program: &Program) -> [u64; 2] {
    let mut drafts = Drafts::of(program);
    let nodes = drafts.terms().map(|term| term.size()).sum::<u64>()
        + (drafts.classes.len() + drafts.variables().count()) as u64;
    let extending = drafts.classes.iter().filter(|class| class.superclass != "Object").count();
    [nodes, (extending + drafts.variables().filter(|x| x.ty() != "Object").count()) as u64]
}

impl Drafts {
    fn of(program: &Program) -> Self {
        let method = |it: &Method| {
            (Variable::new(it.result().clone(), it.name().clone()), it.parameters().to_vec(), it.body().clone())
        };
        let draft = |class: &Class| Draft {
            name: class.name().clone(),
            superclass: class.superclass().clone(),
            fields: class.fields().to_vec(),
            methods: class.methods().map(method).collect(),
        };
        Self { classes: program.classes().iter().map(draft).collect(), term: program.term().clone() }
    }

    /// Each constructor is the one that the fields call for.
    fn program(&self) -> Program {
        let class = |draft: &Draft| {
            let class = Class::new(draft.name.clone(), draft.superclass.clone());
            let inherited = self.ancestors(&draft.superclass).into_iter().rev().flat_map(|it| &it.fields);
            let class = inherited.fold(class, |class, f| class.with_inherited(f.ty().clone(), f.name().clone()));
            let class = draft.fields.iter().fold(class, |class, f| class.with_field(f.ty().clone(), f.name().clone()));
            draft.methods.iter().fold(class, |class, (head, parameters, body)| {
                class.with_method(Method::new(head.ty().clone(), head.name().clone(), parameters.clone(), body.clone()))
            })
        };
        Program::new(self.classes.iter().map(class), self.term.clone())
    }

    /// A class and its superclasses.
    fn ancestors(&self, class: &Name) -> Vec<&Draft> {
        let find = |name: &Name| self.classes.iter().find(|it| it.name == *name);
        std::iter::successors(find(class), |it| find(&it.superclass)).take(self.classes.len()).collect()
    }

    /// What a closed term steps to.
    fn reducts(&self, term: &Term) -> Vec<Term> {
        let program = term.is_closed().then(|| Self { term: term.clone(), ..self.clone() }.program());
        let steps = program.and_then(|program| tapl_fj::steps(&program).ok()).into_iter().flatten();
        steps.take(40).flatten().map(|step| step.after().clone()).collect()
    }

    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let bodies = self.classes.iter_mut().flat_map(|class| &mut class.methods).map(|(.., body)| body);
        std::iter::once(&mut self.term).chain(bodies)
    }

    /// The fields, the heads of methods and the parameters.
    fn variables(&mut self) -> impl Iterator<Item = &mut Variable> {
        self.classes.iter_mut().flat_map(|class| {
            let methods =
                class.methods.iter_mut().flat_map(|(head, parameters, _)| std::iter::once(head).chain(parameters));
            class.fields.iter_mut().chain(methods)
        })
    }

    fn edited(&self, edit: impl FnOnce(&mut Self)) -> Self {
        let mut new = self.clone();
        edit(&mut new);
        new
    }

    fn mapped(mut self, map: impl Fn(&TermForm) -> Option<Term>) -> Self {
        self.terms().for_each(|term| *term = upwards(term, &|part| map(part.form()).unwrap_or_else(|| part.clone())));
        self
    }

    /// With one class for another. An object keeps as many arguments as its new class has fields.
    fn renamed(mut self, old: &Name, other: &Name) -> Self {
        let count = self.ancestors(other).iter().map(|class| class.fields.len()).sum();
        self.variables().filter(|x| x.ty() == old).for_each(|x| *x = Variable::new(other.clone(), x.name().clone()));
        self.classes.iter_mut().filter(|it| it.superclass == *old).for_each(|it| it.superclass = other.clone());
        self.mapped(|form| match form {
            TermForm::New(class, arguments) if class == old => {
                Some(new(other.clone(), arguments.iter().take(count).cloned()))
            }
            TermForm::Cast(class, subject) if class == old => Some(cast(other.clone(), subject.clone())),
            _ => None,
        })
    }

    fn without_field(&self, c: usize, f: usize) -> Self {
        let owner = &self.classes[c];
        let position = f + self.ancestors(&owner.superclass).iter().map(|class| class.fields.len()).sum::<usize>();
        self.edited(|it| drop(it.classes[c].fields.remove(f))).mapped(|form| match form {
            TermForm::New(class, arguments) if self.ancestors(class).iter().any(|it| it.name == owner.name) => {
                Some(new(class.clone(), without(arguments, position)))
            }
            _ => None,
        })
    }

    /// It goes from every method of this name, and from every call.
    fn without_parameter(&self, method: &Name, position: usize) -> Self {
        let drafts = self.edited(|it| {
            let methods = it.classes.iter_mut().flat_map(|class| &mut class.methods);
            for (_, parameters, body) in methods.filter(|(head, all, _)| head.name() == method && position < all.len())
            {
                let gone = parameters.len() - 1 - position;
                let image = |index| match index {
                    _ if index == gone => new("Object", []),
                    _ => var(index - usize::from(index > gone)),
                };
                *body = body.substitute_with(|index| Some(image(index)));
                parameters.remove(position);
            }
        });
        drafts.mapped(|form| match form {
            TermForm::Invoke(receiver, own, arguments) if own == method => {
                Some(invoke(receiver.clone(), own.clone(), without(arguments, position)))
            }
            _ => None,
        })
    }
}

fn without(arguments: &[Term], position: usize) -> impl Iterator<Item = Term> {
    arguments.iter().enumerate().filter(move |(at, _)| *at != position).map(|(_, argument)| argument.clone())
}
