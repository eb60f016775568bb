// Saturated 802.11b links in unmodified ns-3.37, for compare_peers.py.
//
//   ns3-peer WARMUP_SECONDS SECONDS SEED < positions
//
// Each input line is a link: tx_x tx_y rx_x rx_y, in metres. Stations within 550 m decode each
// other at equal power, and others hear nothing. There is no IP stack and no traffic timer.
// Prints "result", then the data frames delivered and the CPU seconds spent after the warm-up.

#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/wifi-module.h>

#include <ctime>
#include <iostream>
#include <string>

using namespace ns3;

namespace {

constexpr uint32_t kPayloadBytes = 1492; // LLC/SNAP makes it a 1500-byte MSDU
constexpr uint16_t kExperimentalEtherType = 0x88b5;

uint64_t delivered = 0;

void Enqueue(Ptr<NetDevice> sender, Address receiver) {
    sender->Send(Create<Packet>(kPayloadBytes), receiver, kExperimentalEtherType);
}

void OnAck(Ptr<NetDevice> sender, Address receiver, Ptr<const WifiMpdu>) {
    Enqueue(sender, receiver);
}

void OnDrop(Ptr<NetDevice> sender, Address receiver, WifiMacDropReason, Ptr<const WifiMpdu>) {
    Enqueue(sender, receiver);
}

bool OnReceive(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
    ++delivered;
    return true;
}

NodeContainer ReadStations() {
    NodeContainer stations;
    for (double x, y; std::cin >> x >> y;) {
        auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({x, y, 0});
        auto node = CreateObject<Node>();
        node->AggregateObject(place);
        stations.Add(node);
    }
    return stations;
}

NetDeviceContainer InstallWifi(const NodeContainer& stations) {
    YansWifiChannelHelper channel;
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(550));
    // No propagation delay, as in dcfsim.
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel", "Speed", DoubleValue(1e18));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue("DsssRate11Mbps"));
    return wifi.Install(phy, mac, stations);
}

// Two frames wait, and each one that leaves is replaced: the cheapest queue that never empties.
void Saturate(Ptr<NetDevice> sender, Address receiver) {
    auto mac = DynamicCast<WifiNetDevice>(sender)->GetMac();
    NS_ABORT_UNLESS(mac->TraceConnectWithoutContext("AckedMpdu", MakeBoundCallback(&OnAck, sender, receiver)));
    NS_ABORT_UNLESS(mac->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(&OnDrop, sender, receiver)));
    Enqueue(sender, receiver);
    Enqueue(sender, receiver);
}

void Advance(double seconds) {
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

} // namespace

int main(int argc, char** argv) {
    if (argc != 4) {
        std::cerr << "usage: ns3-peer WARMUP_SECONDS SECONDS SEED < positions\n";
        return 2;
    }
    const double warmup = std::stod(argv[1]), seconds = std::stod(argv[2]);
    RngSeedManager::SetRun(std::stoul(argv[3]));
    // A starved link's frames would otherwise expire in the queue.
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(2 * (warmup + seconds))));

    const NetDeviceContainer devices = InstallWifi(ReadStations());
    for (uint32_t sender = 0; sender + 1 < devices.GetN(); sender += 2) {
        auto receiver = devices.Get(sender + 1);
        receiver->SetReceiveCallback(MakeCallback(&OnReceive));
        Simulator::ScheduleWithContext(sender, Time(0), &Saturate, devices.Get(sender), receiver->GetAddress());
    }

    Advance(warmup);
    delivered = 0;
    const std::clock_t start = std::clock();
    Advance(seconds);
    std::cout << "result " << delivered << ' ' << double(std::clock() - start) / CLOCKS_PER_SEC << '\n';
    Simulator::Destroy();
}
