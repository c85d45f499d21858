// system: linear
// A ticket is good for one ride. The types see that none is forged, used twice or thrown away.

Ticket = lin Nat;
buy = λ_:Unit. lin 1;
ride = λt:Ticket. pred t;
//: Ticket -> Nat

let t = buy unit in ride t;
//= 0
let t = buy unit in {ride t, ride t};
//! type
let t = buy unit in 0;
//! type

// Whichever way the traveller decides, the ticket must be dealt with.
refund = λt:Ticket. succ t;
decide = λt:Ticket. lin λraining:Bool. if raining then refund t else ride t;
decide (buy unit) true;
//= 2
λt:Ticket. lin λraining:Bool. if raining then 0 else ride t;
//! type

// To look at a ticket is to use it, so an inspector hands back a new one.
inspect = λt:Ticket. lin {iszero t, buy unit};
split inspect (buy unit) as void, t in if void then refund t else ride t;
//= 0

// A function or a pair that holds a ticket is as precious as the ticket.
λt:Ticket. λ_:Unit. ride t;
//! type
{buy unit, 0};
//! type
spare = buy unit;
//! type
