#pragma once

#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Follows the units' frames, for those that slip against their island or run away in frequency.
class SynchronismWatch {
public:
    SynchronismWatch(const Circuit& circuit, const DeviceBank& units, const IslandMap& islands);

    /// After the islands have changed. Units that stay together keep what they have slipped.
    void regroup(const Scene& scene);
    /// `interval` is the time since the last look.
    void look(const Scene& scene, double interval);

private:
    struct Member {
        int unit = 0;
        int island = 0;
        Frame frame{};
        double angle = 0;       ///< ahead of the base frequency's, and never wrapped
        double origin = 0;      ///< only differences of angle − origin in an island mean anything
        double last_angle = 0;  ///< at the last look
        double slip = 0;        ///< its mean since the look before, in rad/s
        double astray_for = 0;  ///< seconds
        Complex imposed{1};     ///< the voltage in an imposed frame, which can turn by itself
        double imposed_angle = 0;
        bool lost = false, ran_away = false;

        [[nodiscard]] double gain() const { return angle - origin; }
        void read(const DeviceBank& units);
    };
    /// The members of an island, with those that impose their frames first.
    struct Group {
        std::span<Member> imposing, free;
    };

    template <class Visit>
    void each_island(const Visit& visit);
    void sort_members();
    static const Member* middle_of_scattered(const Circuit& circuit, std::span<const Member> free);
    static void look_for_slips(const Scene& scene, const Group& group);
    static void look_for_runaways(const Scene& scene, const Group& group, double interval);

    std::vector<Member> members_;
};

}  // namespace gridwave
