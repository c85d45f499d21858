//! `eval`, which runs on the machine, against the small steps.

use tapl_fj::{Limit, Limits, Session};
use tapl_machine::internal::with_tiny_heap;

use crate::{class, summary, zoo};

fn keeper() -> Session {
    let methods = "Cage nest(Cage c, Animal a) { return c.swap(a.young()).swap(((Cat) c.guest).young()); }
                   Object turn(Object a, Object b, Object c, Object d, Object e) { return this.last(b, c, d, e, a); }
                   Object last(Object a, Object b, Object c, Object d, Object e) { return e; }
                   Object spin() { return this.spin(); }
                   Object dive() { return (Object) this.dive(); }";
    let mut session = zoo();
    assert_eq!(summary(&session.run(&class("Keeper", "Object", methods))), ["Keeper"]);
    session
}

#[test]
fn eval_ends_where_the_steps_do() {
    let session = keeper();
    for source in [
        "new Keeper().nest(new Cage(new Kitten()), new Dog())",
        "new Keeper().nest(new Cage(new Dog()), new Cat())",
        "new Cage(new Cage(new Cat().young()).swap(new Dog().young()).guest)",
        "new Keeper().turn(new Cat().young(), new Dog(), new Dog(), new Dog(), new Dog())",
        "new Cage(new Cat().young()).swap()",
        "new Cage(new Cat().young(), new Dog()).guest",
        "new Cat().young().guest",
    ] {
        let term = session.parse(source).unwrap();
        let expected = format!("{:?}", session.steps_unchecked(&term).finish());
        assert_eq!(format!("{:?}", session.eval_unchecked(&term)), expected);
        assert_eq!(format!("{:?}", with_tiny_heap(|| session.eval_unchecked(&term))), expected);
    }
}

#[test]
fn a_tail_call_takes_no_room_and_any_other_does() {
    let session = keeper().with_limits(Limits::new().with(Limit::Fuel, 100_000).with(Limit::Memory, 100_000));
    let limit = |source| session.eval(&session.parse(source).unwrap()).unwrap_err().limit();
    assert_eq!(limit("new Keeper().spin()"), Some(Limit::Fuel));
    assert_eq!(limit("new Keeper().dive()"), Some(Limit::Memory));
}
