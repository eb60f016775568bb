# 802.11b links in ns-2.35, for compare_peers.py.
#
#   ns ns2.tcl saturated|tcp WARMUP_SECONDS SECONDS SEED < positions
#
# Each input line is a link: tx_x tx_y rx_x rx_y, in metres and not negative. The radio is the
# default one, which decodes to 250 m, senses to 550 m and captures at 10 dB.
# Prints "result", then the data frames delivered and the CPU seconds spent after the warm-up.

lassign $argv traffic warmup seconds seed
set positions [split [string trim [read stdin]] "\n"]

Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set basicRate_ 1Mb
Mac/802_11 set RTSThreshold_ 65535
Agent/UDP set packetSize_ 1500
Agent/TCP set packetSize_ 1460
Application/Traffic/CBR set packetSize_ 1500
# A little more than one link alone can carry.
Application/Traffic/CBR set rate_ 7Mb

# Unless told otherwise, ns-2 copies the headers of every protocol it knows with each packet.
remove-all-packet-headers
add-packet-header Mac LL ARP IP Flags RTP TCP

set sim [new Simulator]
$defaultRNG seed $seed
# Wireless nodes insist on a trace file, even with tracing off.
$sim trace-all [open /dev/null w]
set area [new Topography]
$area load_flatgrid 10000 10000
create-god [expr {2 * [llength $positions]}]
$sim node-config \
    -topoInstance $area -channel [new Channel/WirelessChannel] \
    -propType Propagation/TwoRayGround -antType Antenna/OmniAntenna -phyType Phy/WirelessPhy \
    -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 -llType LL \
    -adhocRouting DumbAgent \
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF

proc station {x y agentClass} {
    set node [$::sim node]
    $node set X_ $x
    $node set Y_ $y
    $node set Z_ 0
    set agent [new $agentClass]
    $::sim attach-agent $node $agent
    return $agent
}

# ARP's broadcasts are lost on a busy channel, so each link first sends one packet on its own.
set turn 0.01
set start [expr {$turn * [llength $positions]}]
set counters {}
foreach link $positions {
    lassign $link txX txY rxX rxY
    set ownTurn [expr {$turn * [llength $counters]}]
    if {$traffic eq "tcp"} {
        set sender [station $txX $txY Agent/TCP/Newreno]
        set receiver [station $rxX $rxY Agent/TCPSink]
        set source [$sender attach-app FTP]
        $sim at $ownTurn "$sender advanceby 1"
        lappend counters "$sender set ack_"
    } else {
        set sender [station $txX $txY Agent/UDP]
        set receiver [station $rxX $rxY Agent/LossMonitor]
        set source [$sender attach-app Traffic/CBR]
        $sim at $ownTurn "$sender send 100"
        lappend counters "$receiver set npkts_"
    }
    $sim connect $sender $receiver
    $sim at [expr {$start + [$defaultRNG uniform 0 $turn]}] "$source start"
}

proc delivered {} {
    set frames 0
    foreach counter $::counters { incr frames [eval $counter] }
    return $frames
}

# Tcl has no CPU clock. Linux gives user and system time in hundredths of a second.
proc cpuSeconds {} {
    set file [open /proc/self/stat]
    lassign [lrange [read $file] 13 14] user system
    close $file
    return [expr {($user + $system) / 100.0}]
}

proc measure {} {
    $::sim after $::seconds "report [delivered] [cpuSeconds]"
}

proc report {framesBefore cpuBefore} {
    puts "result [expr {[delivered] - $framesBefore}] [expr {[cpuSeconds] - $cpuBefore}]"
    exit 0
}

$sim at [expr {$start + $warmup}] measure
$sim run
