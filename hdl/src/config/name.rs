//! Which names a core may have. The name goes into Verilog, file names and tool scripts as it is.

const LONGEST: usize = 64;

/// IEEE 1800-2017, since Verilator and others read a `.v` file as SystemVerilog, and the few words
/// that Icarus and Verilator reserve besides.
const KEYWORDS: &str = "
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic
    before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle
    checker class clocking cmos config const constraint context continue cover covergroup coverpoint
    cross deassign default defparam design disable dist do edge else end endcase endchecker endclass
    endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage
    endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event
    eventually expect export extends extern final first_match for force foreach forever fork
    forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins
    implements implies import incdir include initial inout input inside instance int integer
    interconnect interface intersect join join_any join_none large let liblist library local
    localparam logic longint macromodule matches medium modport module nand negedge nettype new
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos
    posedge primitive priority program property protected pull0 pull1 pulldown pullup
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime
    ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled
    signed small soft solve specify specparam static string strong strong0 strong1 struct super
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait
    wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
    bool wone wreal mailbox process semaphore std";

/// Verilator refuses a top module that is named like one of its ports.
const PORTS: &str = "
    clk rst frame_error s_axis_tdata s_axis_tvalid s_axis_tready s_axis_tlast s_axis_tuser
    m_axis_tdata m_axis_tvalid m_axis_tready m_axis_tlast m_axis_tuser";

/// The cells that a core instantiates or is mapped to. Those of the iCE40 all start with `SB_`.
const ECP5_CELLS: &str = "MULT18X18D DP16KD PDPW16KD CCU2C LUT4 PFUMX L6MUX21";

/// Gowin's are such plain words that cores for other targets may still have them.
const GOWIN_CELLS: &str = "MULT18X18 SDPX9B SDPB ALU LUT1 LUT2 LUT3 IBUF OBUF VCC GND";

pub(super) fn is_a_gowin_cell(name: &str) -> bool {
    let starts_like_one = |stem: &&str| name.starts_with(stem);
    GOWIN_CELLS.split_whitespace().any(|cell| cell == name)
        || ["DFF", "RAM16", "MUX2_LUT"].iter().any(starts_like_one)
}

/// The error completes a sentence that starts with the key.
pub(super) fn check(name: &str) -> Result<(), String> {
    let among = |words: &str| words.split_whitespace().any(|word| word == name);
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let taken_by = if !is_identifier {
        return Err(format!(
            "must hold only ASCII letters, digits and underscores, and not start with a digit, \
             like \"fft_1k\"; {name:?} is no Verilog identifier"
        ));
    } else if name.len() > LONGEST {
        return Err(format!(
            "must have at most {LONGEST} characters, not {}",
            name.len()
        ));
    } else if among(KEYWORDS) {
        "a Verilog or SystemVerilog keyword"
    } else if among(PORTS) {
        "a port of the core"
    } else if among(ECP5_CELLS) || name.starts_with("SB_") || name.starts_with("TRELLIS_") {
        "reserved for the FPGA's own cells"
    } else {
        return Ok(());
    };
    Err(format!(
        "cannot be {name:?}, which is {taken_by}; try \"fft_{name}\""
    ))
}
