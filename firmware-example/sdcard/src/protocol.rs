//! An SD card in SPI mode, as its host sees it. The numbers are sections of the SD Physical Layer
//! Simplified Specification.

seqmon::interaction! {
    /// Commands and data blocks. `command` is any command that moves no block.
    pub Sd {
        view mcu;
        fragment reply { alt { card -> mcu: ok; } else { card -> mcu: refused; } }
        fragment read {
            alt { card -> mcu: block; }
            else { card -> mcu: bad_crc; }
            else { card -> mcu: error_token; }
        }
        loop {
            // A reset may cut anything short.
            mcu -> card: cmd0;
            partial {
                ref reply;
                loop {
                    alt {
                        mcu -> card: command;
                        ref reply;
                    } else {
                        alt { mcu -> card: cmd17; } else { mcu -> card: cmd9; }
                        alt { card -> mcu: ok; ref read; } else { card -> mcu: refused; }
                    } else {
                        // 7.2.3: blocks keep coming until CMD12.
                        mcu -> card: cmd18;
                        alt {
                            card -> mcu: ok;
                            loop { ref read; }
                            mcu -> card: cmd12;
                            ref reply;
                        } else { card -> mcu: refused; }
                    } else {
                        // 7.2.4: the card waits for data only after a valid write command.
                        mcu -> card: cmd24;
                        alt {
                            card -> mcu: ok;
                            mcu -> card: data;
                            alt { card -> mcu: accepted; } else { card -> mcu: rejected; }
                        } else { card -> mcu: refused; }
                    } else {
                        mcu -> card: cmd25;
                        alt {
                            card -> mcu: ok;
                            loop { mcu -> card: data; card -> mcu: accepted; }
                            alt { mcu -> card: stop_token; } else {
                                mcu -> card: data;
                                card -> mcu: rejected;
                                // 7.3.3.1 asks for CMD12. The token is let pass too.
                                alt { mcu -> card: cmd12; ref reply; }
                                else { mcu -> card: stop_token; }
                            }
                        } else { card -> mcu: refused; }
                    }
                }
            }
        }
    }
}
