# The emulated boards, and how firmware is built for them. Sourced by the other scripts.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Where QEMU is unpacked when it cannot be installed.
UNPACKED=$ROOT/target/tools/usr/bin
PATH=$PATH:$UNPACKED

# Sets TARGET, QEMU and MACHINE for the board $1.
select_board() {
    case $1 in
    m0) TARGET=thumbv6m-none-eabi QEMU=qemu-system-arm MACHINE=(-machine microbit) ;;
    m3) TARGET=thumbv7m-none-eabi QEMU=qemu-system-arm MACHINE=(-machine mps2-an385) ;;
    stellaris) TARGET=thumbv7m-none-eabi QEMU=qemu-system-arm MACHINE=(-machine lm3s6965evb) ;;
    riscv) TARGET=riscv32imc-unknown-none-elf QEMU=qemu-system-riscv32 MACHINE=(-machine virt -bios none) ;;
    *) fail "unknown board '$1': the boards are m0, m3 and riscv" ;;
    esac
}

fail() {
    printf 'error: %s\n' "$1" >&2
    exit 2
}

has() {
    command -v "$1" >/dev/null
}

# Whether the Rust on the PATH has a prebuilt `core` for TARGET.
has_target() {
    has rustc && [[ -d $(rustc --print target-libdir --target "$TARGET" 2>/dev/null) ]]
}

# Whether Debian's Rust can build `core` itself.
has_debian_rust() {
    [[ -x /usr/bin/rustc && -x /usr/bin/cargo ]] && has ld.lld &&
        [[ -d $(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library/core ]]
}

wants_debian_rust() {
    case ${SEQMON_TOOLCHAIN-} in
    debian) return 0 ;;
    "" | rustup) return 1 ;;
    *) fail "SEQMON_TOOLCHAIN is '$SEQMON_TOOLCHAIN': set it to 'debian' or 'rustup', or unset it" ;;
    esac
}
