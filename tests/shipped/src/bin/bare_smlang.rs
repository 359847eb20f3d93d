//! The bus as a state machine of smlang, at five call sites.

#![no_std]
#![no_main]

smlang::statemachine! {
    transitions: {
        *Off + Configure = Idle,
        Idle + Read = Waiting,
        Waiting + Sample = Idle,
        Waiting + Fault = Faulty,
        Faulty + Reset = Idle,
    }
}

struct Context;

impl StateMachineContext for Context {}

shipped::call_sites!(site: Events::Configure, Events::Read, Events::Sample, Events::Fault,
    Events::Reset);

static mut MACHINE: StateMachine<Context> = StateMachine::new(Context);

#[inline(always)]
fn site(event: Events) {
    let machine = &raw mut MACHINE;
    // SAFETY: there is one thread, and no interrupt.
    if unsafe { &mut *machine }.process_event(event).is_err() {
        shipped::alarm();
    }
}
