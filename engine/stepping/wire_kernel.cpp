#include "engine/stepping/wire_kernel.hpp"

#include "engine/instruction_sets.hpp"
#include "engine/lanes.hpp"

namespace gridwave {
namespace {

struct SumFeeds {
    template <int N>
    static unsigned run(const FeedArrays& arrays, const Feed* first, const Feed* last) {
        using T = Lanes<N>;
        T sum = 0.0, poison = 0.0;
        for (const Feed* feed = first; feed != last; ++feed) {
            const double* from = arrays.from[feed->array] + feed->from;
            // Only the fetching differs, so a scenario rounds in a gang as it does alone.
            sum = sum + feed->scale * (arrays.ganged ? *view_as<T>(from) : T(*from));
            if (feed->lanes == 0) continue;
            double* to = arrays.constants + feed->to;
            if (feed->lanes == N) {
                *view_as<T>(to) = sum;
            } else {
                for (int lane = 0; lane < feed->lanes; ++lane) to[lane] = sum.v[0];
            }
            poison = poison + sum * 0.0;
            sum = 0.0;
        }
        const T failed = select(poison < 1.0, T(0.0), T(1.0));
        unsigned lanes = 0;
        if (!any(failed > 0.0)) return lanes;
        for (int lane = 0; lane < N; ++lane) lanes |= failed.v[lane] > 0 ? 1U << lane : 0;
        return lanes;
    }
};

}  // namespace

FeedKernel feed_kernel() { return fastest<SumFeeds>(); }

}  // namespace gridwave
