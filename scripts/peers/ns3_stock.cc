// Saturated 802.11a or b flows in unmodified ns-3.37, for compare_peers.py.
//
//   ./ns3_stock --standard=a --stations="0,0 0,2 2,0" --flows="0,1 0,2 1,0"
//
// Stations within 550 m decode each other at equal power, and others hear nothing. Data goes at the
// fastest rate. There is no IP stack and no traffic timer. Prints the data frames delivered.

#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/wifi-module.h>

#include <algorithm>
#include <iostream>
#include <sstream>
#include <string>

using namespace ns3;

namespace {

constexpr uint32_t kPayloadBytes = 1492; // LLC/SNAP makes it a 1500-byte MSDU
constexpr uint16_t kExperimentalEtherType = 0x88b5;

uint64_t delivered = 0;

void Enqueue(Ptr<NetDevice> sender, Address receiver) {
    sender->Send(Create<Packet>(kPayloadBytes), receiver, kExperimentalEtherType);
}

// Each frame that leaves is replaced: the cheapest queue that never empties.
void OnAck(Ptr<NetDevice> sender, Ptr<const WifiMpdu> mpdu) {
    Enqueue(sender, mpdu->GetHeader().GetAddr1());
}

void OnDrop(Ptr<NetDevice> sender, WifiMacDropReason, Ptr<const WifiMpdu> mpdu) {
    OnAck(sender, mpdu);
}

bool OnReceive(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
    ++delivered;
    return true;
}

// CommandLine would cut a plain string option at its first space.
bool KeepNumbers(std::string* option, std::string value) {
    std::replace(value.begin(), value.end(), ',', ' ');
    *option = value;
    return true;
}

NodeContainer PlaceStations(const std::string& places) {
    NodeContainer stations;
    std::istringstream numbers(places);
    for (double x, y; numbers >> x >> y;) {
        auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({x, y, 0});
        auto node = CreateObject<Node>();
        node->AggregateObject(place);
        stations.Add(node);
    }
    return stations;
}

NetDeviceContainer InstallWifi(const NodeContainer& stations, bool isB) {
    YansWifiChannelHelper channel;
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(550));
    // No propagation delay, as in dcfsim.
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel", "Speed", DoubleValue(1e18));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(isB ? WIFI_STANDARD_80211b : WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode",
                                 StringValue(isB ? "DsssRate11Mbps" : "OfdmRate54Mbps"));
    return wifi.Install(phy, mac, stations);
}

void Hook(Ptr<NetDevice> device) {
    auto mac = DynamicCast<WifiNetDevice>(device)->GetMac();
    NS_ABORT_UNLESS(mac->TraceConnectWithoutContext("AckedMpdu", MakeBoundCallback(&OnAck, device)));
    NS_ABORT_UNLESS(mac->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(&OnDrop, device)));
    device->SetReceiveCallback(MakeCallback(&OnReceive));
}

void Saturate(Ptr<NetDevice> sender, Address receiver) {
    Enqueue(sender, receiver);
    Enqueue(sender, receiver);
}

void Advance(double seconds) {
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

} // namespace

int main(int argc, char** argv) {
    std::string standard = "b", places, flows;
    double seconds = 10, warmup = 0.5;
    uint32_t seed = 1;
    CommandLine cmd;
    cmd.AddValue("standard", "a or b", standard);
    cmd.AddValue("stations", "\"x,y ...\" in metres", MakeBoundCallback(&KeepNumbers, &places));
    cmd.AddValue("flows", "\"from,to ...\", with stations numbered from 0", MakeBoundCallback(&KeepNumbers, &flows));
    cmd.AddValue("seconds", "measured simulated time", seconds);
    cmd.AddValue("warmup", "simulated time before measuring", warmup);
    cmd.AddValue("seed", "ns-3 run number", seed);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_IF(standard != "a" && standard != "b", "standard must be a or b");
    RngSeedManager::SetRun(seed);
    // A starved link's frames would otherwise expire in the queue.
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Days(1)));

    const NetDeviceContainer devices = InstallWifi(PlaceStations(places), standard == "b");
    std::for_each(devices.Begin(), devices.End(), Hook);
    std::istringstream ends(flows);
    for (uint32_t from, to; ends >> from >> to;) {
        NS_ABORT_MSG_IF(std::max(from, to) >= devices.GetN(), "a flow names a station that is not there");
        Simulator::ScheduleWithContext(from, Time(0), &Saturate, devices.Get(from), devices.Get(to)->GetAddress());
    }

    Advance(warmup);
    delivered = 0;
    Advance(seconds);
    std::cout << "delivered\n" << delivered << '\n';
    Simulator::Destroy();
}
