//! A watch for each of two ports, as an RTIC resource, so RTIC's own locks protect them. The second
//! port's interrupt brings a reply that nobody asked for.

#![no_std]
#![no_main]

seqmon::interaction! {
    pub Port {
        view mcu;
        loop {
            mcu -> peer: request;
            peer -> mcu: reply;
        }
    }
}

#[rtic::app(device = lm3s6965)]
mod app {
    use lm3s6965::Interrupt;
    use semihosting::{println, process};
    use seqmon::{Recovery, Report, Watch};

    use super::Port;

    #[shared]
    struct Shared {
        ports: [Watch<Port>; 2],
    }

    #[local]
    struct Local {}

    #[init]
    fn init(_: init::Context) -> (Shared, Local) {
        let ports = [0, 1].map(|port| Watch::new(Recovery::SKIP).instance(port));
        (Shared { ports }, Local {})
    }

    #[idle(shared = [ports])]
    fn idle(mut context: idle::Context) -> ! {
        for (port, interrupt) in [Interrupt::UART0, Interrupt::UART1].into_iter().enumerate() {
            context.shared.ports.lock(|ports| ports[port].observe(Port::McuSendsRequest, log));
            rtic::pend(interrupt);
            cortex_m::asm::isb();
        }
        rtic::pend(Interrupt::UART1);
        cortex_m::asm::isb();
        process::exit(0)
    }

    #[task(binds = UART0, shared = [ports])]
    fn uart0(mut context: uart0::Context) {
        context.shared.ports.lock(|ports| ports[0].observe(Port::McuReceivesReply, log));
    }

    #[task(binds = UART1, shared = [ports])]
    fn uart1(mut context: uart1::Context) {
        context.shared.ports.lock(|ports| ports[1].observe(Port::McuReceivesReply, log));
    }

    fn log(report: Report<Port>) {
        println!("{report}");
    }
}
