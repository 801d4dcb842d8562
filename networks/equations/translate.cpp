#include "networks/equations/translate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/equations/call.hpp"
#include "networks/equations/limits.hpp"
#include "networks/equations/syntax.hpp"
#include "networks/equations/tokens.hpp"
#include "networks/text/words.hpp"

namespace gridwave::equations {
namespace {

const Function* find_function(std::string_view name) {
    for (const auto functions : {arithmetic_functions(), block_functions()}) {
        const auto found = std::ranges::find(functions, name, &Function::name);
        if (found != functions.end()) return &*found;
    }
    return nullptr;
}

/// What other tools and diagrams call things.
constexpr auto other_spellings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"ln", "log(x)"},
    {"real", "re(z)"},
    {"imag", "im(z)"},
    {"angle", "arg(z)"},
    {"pow", "a^b"},
    {"cis", "exp(j*angle)"},
    {"limit", "clamp(u, low, high)"},
    {"sat", "clamp(u, low, high)"},
    {"clip", "clamp(u, low, high)"},
    {"hv_gate", "max(a, b)"},
    {"lv_gate", "min(a, b)"},
    {"low_pass", "lag(u, T)"},
    {"lowpass", "lag(u, T)"},
    {"select", "if(condition, a, b)"},
});

struct Binding {
    enum Kind { built_in, given, value, state } kind = built_in;
    std::size_t place = 0;
    Value meaning;
    Value rate;
    bool used = false, started = false;
    /// The states that it is or, if it is a block's output, the first of that block's for each
    /// part.
    std::vector<int> states;
    bool is_phasor = false;
    std::vector<Binding*> followers;  ///< each is a phasor if this is
};

class Translator {
public:
    Translator(const Declaration& model, Draft& draft)
        : model_(model),
          draft_(draft),
          source_(draft.source),
          equations_(parse_equations(source_)) {}

    std::vector<Given> run() {
        if (equations_.empty()) source_.refuse(0, "the model has no equations");
        bind_given();
        for (const Equation& equation : equations_) declare(equation);
        bind_built_in();
        find_phasors();
        for (const Equation& equation : equations_) make_room(equation);
        for (const Equation& equation : equations_) {
            if (equation.gives != Equation::start) define(equation);
        }
        for (const Equation& equation : equations_) {
            if (equation.gives == Equation::start) define_start(equation);
        }
        for (const auto& [name, role] : model_.roles) give_role(*name, role);
        std::vector<Given> unused;
        for (const Given& each : model_.given) {
            if (!names_[each.name].used && each.value != model_.period) unused.push_back(each);
        }
        return unused;
    }

private:
    void bind(const std::string& name, Binding::Kind kind, const Value& meaning) {
        names_.try_emplace(
            name, Binding{.kind = kind, .meaning = meaning, .is_phasor = meaning.is_phasor});
    }

    void bind_given() {
        for (const Given& each : model_.given) {
            const Parameter& row = model_.table[each.value];
            const Symbol first = draft_.leaf(row.wirable ? Op::input : Op::constant, each.value);
            const Value meaning = each.is_phasor
                                      ? Value({first, draft_.leaf(Op::input, each.value + 1)})
                                      : Value(first * (row.kind == Kind::angle ? degree : 1));
            bind(each.name, Binding::given, meaning);
            if (!each.is_input) draft_.taken.insert(each.name);
        }
    }

    /// A name of the user's own hides one of these.
    void bind_built_in() {
        const std::initializer_list<std::pair<const char*, Value>> all{
            {"pi", Symbol(pi)},    {"π", Symbol(pi)},      {"j", Phasor<Symbol>{0.0, 1.0}},
            {"t", draft_.time},    {"w0", draft_.omega},   {"ω0", draft_.omega},
            {"true", Symbol(1.0)}, {"false", Symbol(0.0)}, {"f0", draft_.omega / two_pi}};
        for (const auto& [name, meaning] : all) bind(name, Binding::built_in, meaning);
    }

    void declare(const Equation& equation) {
        if (equation.gives == Equation::start) return;
        for (const Expression& name : equation.names) {
            const Binding::Kind kind =
                equation.gives == Equation::rate ? Binding::state : Binding::value;
            const auto [found, is_new] = names_.try_emplace(name.text, Binding{kind, name.place});
            if (is_new) continue;
            if (found->second.kind == Binding::given) {
                source_.refuse(name.place,
                               fmt::format("'{}' is an input or a parameter, so no equation "
                                           "can give it; choose another name",
                                           name.text));
            }
            const bool meant_start = kind != found->second.kind;
            source_.refuse(
                name.place,
                fmt::format("'{}' already has an equation, on line {}; {}", name.text,
                            source_.line(found->second.place),
                            meant_start ? fmt::format("a state starts from {}(0) = ...", name.text)
                                        : "all equations hold at once, so choose another name"));
        }
    }

    /// Notes all that would make `target` a phasor by way of this expression.
    void follow(const Expression& expression, Binding& target) {
        if (expression.form == Expression::name || expression.form == Expression::rate) {
            const auto found = names_.find(expression.text);
            if (found != names_.end()) found->second.followers.push_back(&target);
        }
        const Function* function = find_function(expression.text);
        if (expression.form != Expression::call || !function || function->result == Function::real)
            return;
        if (function->result == Function::phasor) target.is_phasor = true;
        for (const Expression& operand : expression.operands) {
            follow(operand, target);
            if (function->result == Function::like_first) break;
        }
    }

    void find_phasors() {
        for (const Equation& equation : equations_) {
            const auto found = names_.find(equation.names[0].text);
            if (found == names_.end()) continue;
            if (equation.gives != Equation::start || found->second.kind == Binding::state) {
                follow(equation.right, found->second);
            }
        }
        std::vector<Binding*> open;
        for (auto& [name, binding] : names_) {
            if (binding.is_phasor) open.push_back(&binding);
        }
        while (!open.empty()) {
            const Binding* phasor = open.back();
            open.pop_back();
            for (Binding* follower : phasor->followers) {
                if (!std::exchange(follower->is_phasor, true)) open.push_back(follower);
            }
        }
    }

    Symbol placeholder(const std::string& label) {
        const int node = draft_.graph.add_link(Op::name);
        draft_.labels[node] = {label, draft_.graph.place};
        return {draft_.graph, node};
    }

    /// Gives each name a meaning that can be used before its equation is reached.
    void make_room(const Equation& equation) {
        if (equation.gives == Equation::start) return;
        for (const Expression& name : equation.names) {
            Binding& binding = names_[name.text];
            binding.meaning.is_phasor = binding.rate.is_phasor = binding.is_phasor;
            draft_.graph.place = name.place;
            for (int k = 0; k < binding.meaning.parts(); ++k) {
                const std::string part = name.text + binding.meaning.ending(k);
                if (!draft_.taken.insert(part).second) {
                    source_.refuse(name.place,
                                   fmt::format("'{}' is also the name of a phasor's part; "
                                               "rename one of them",
                                               part));
                }
                if (binding.kind == Binding::value) {
                    binding.meaning.part(k) = placeholder(name.text);
                    draft_.signals.emplace_back(part, binding.meaning.part(k));
                    continue;
                }
                DraftState& state =
                    draft_.states[binding.states.emplace_back(draft_.add_state(part, false))];
                binding.meaning.part(k) = state.value;
                binding.rate.part(k) = state.rate = placeholder(name.text + "'");
            }
        }
    }

    void assign(const Value& target, const Value& value) {
        for (int k = 0; k < target.parts(); ++k) draft_.define(target.part(k), value.part(k));
    }

    void define(const Equation& equation) {
        owner_ = equation.names[0].text;
        Binding& first = names_[owner_];
        const Expression& right = equation.right;
        if (equation.gives == Equation::rate) return assign(first.rate, evaluate(right));
        const std::vector<Value> results = right.form == Expression::call
                                               ? call(right, &first.states)
                                               : std::vector{evaluate(right)};
        if (results.size() < equation.names.size()) {
            source_.refuse(
                equation.names[results.size()].place,
                fmt::format("the right side gives {} value{}, but the left side has {} names",
                            results.size(), results.size() == 1 ? "" : "s", equation.names.size()));
        }
        for (std::size_t k = 0; k < equation.names.size(); ++k) {
            assign(names_[equation.names[k].text].meaning, results[k]);
        }
    }

    Binding& with_states(const std::string& name, const Location& where) {
        const auto found = names_.find(name);
        if (found != names_.end() && !found->second.states.empty()) return found->second;
        std::vector<std::string> known;
        for (const auto& [other, binding] : names_) {
            if (!binding.states.empty()) known.push_back(other);
        }
        reject(where, source_.model,
               fmt::format("'{}' is neither a state nor the output of a block that has one{}",
                           shortened(name), suggestion(name, known)));
    }

    void define_start(const Equation& equation) {
        const Expression& name = equation.names[0];
        Binding& binding = with_states(owner_ = name.text, source_.node.where_in_text(name.place));
        if (std::exchange(binding.started, true)) {
            source_.refuse(name.place, fmt::format("'{}(0)' is given twice", name.text));
        }
        const std::size_t state_count = draft_.states.size();
        const Value start = evaluate(equation.right);
        if (draft_.states.size() > state_count) {
            source_.refuse(name.place, "a start cannot hold a block that has states");
        }
        if (start.is_phasor && !binding.is_phasor) {
            source_.refuse(name.place,
                           fmt::format("'{}' is real, but its start is a phasor", name.text));
        }
        for (int k = 0; k < std::ssize(binding.states); ++k) {
            const DraftState& state = draft_.states[binding.states[k]];
            for (const int node : {state.guess, state.rest}) {
                draft_.define({draft_.graph, node}, start.part(k));
                draft_.labels[node] = {name.text + "(0)", name.place};
            }
        }
    }

    void give_role(const YamlNode& name, StateRole role) {
        const std::vector<int>& states = with_states(name.text, name.where).states;
        const bool is_vector = role == StateRole::angle && states.size() == 2;
        if (is_vector && states[1] != states[0] + 1) {
            reject(name.where, source_.model,
                   fmt::format("the block that gives '{}' cannot rotate; apply it after park",
                               name.text));
        }
        for (const int state : states) {
            StateRole& present = draft_.states[state].declared.role;
            const StateRole wanted = !is_vector           ? role
                                     : state == states[0] ? StateRole::vector_d
                                                          : StateRole::vector_q;
            if (present != StateRole::settles && present != wanted) {
                reject(name.where, source_.model,
                       fmt::format("'{}' cannot both rotate and accumulate", name.text));
            }
            present = wanted;
        }
    }

    [[noreturn]] void refuse_name(const Expression& name) const {
        std::vector<std::string> known;
        for (const auto& each : names_) known.push_back(each.first);
        // Any one letter is near any other.
        std::string remedy = name.text.size() > 1 ? suggestion(name.text, known) : "";
        if (name.text == "s") {
            remedy = "; write a transfer function with blocks such as lag(u, T), or with states";
        } else if (name.text == "e") {
            remedy = "; write e^x as exp(x), or give e an equation";
        } else if (const Function* function = find_function(name.text)) {
            remedy =
                fmt::format("; the function is called as {}({})", name.text, function->arguments);
        } else if (remedy.empty()) {
            remedy = "; list it under 'inputs' or 'parameters', or give it an equation";
        }
        source_.refuse(name.place, fmt::format("unknown name '{}'{}", name.text, remedy));
    }

    [[noreturn]] void refuse_function(const Expression& call) const {
        std::vector<std::string> known;
        for (const auto functions : {arithmetic_functions(), block_functions()}) {
            for (const Function& function : functions) {
                if (is_name(function.name)) known.emplace_back(function.name);
            }
        }
        std::string remedy = suggestion(call.text, known);
        for (const auto& [theirs, ours] : other_spellings) {
            if (same_word(theirs, call.text)) remedy = fmt::format("; write {}", ours);
        }
        if (names_.contains(call.text))
            remedy = fmt::format("; to multiply, write {}*(...)", call.text);
        source_.refuse(call.place, fmt::format("unknown function '{}'{}", call.text, remedy));
    }

    Value evaluate(const Expression& expression) {
        if (expression.form == Expression::number) return Symbol(expression.value);
        if (expression.form == Expression::call) return call(expression, nullptr)[0];
        if (expression.form == Expression::group) {
            source_.refuse(expression.place,
                           "only a table takes several values in brackets; write "
                           "numbers with a decimal point, and a phasor as a + j*b");
        }
        const auto found = names_.find(expression.text);
        if (expression.form == Expression::rate) {
            if (found != names_.end() && found->second.kind == Binding::state)
                return found->second.rate;
            source_.refuse(
                expression.place,
                fmt::format("{0}' has no equation; a prime marks a state's rate, and the rate "
                            "of any other value is about washout({0}, T)/T",
                            expression.text));
        }
        if (found == names_.end()) refuse_name(expression);
        found->second.used = true;
        return found->second.meaning;
    }

    /// Lists in `first_states` the first state that a block makes for each part of its result.
    std::vector<Value> call(const Expression& expression, std::vector<int>* first_states) {
        const Function* function = find_function(expression.text);
        if (!function) refuse_function(expression);
        std::vector<Call::Argument> arguments;
        for (const Expression& operand : expression.operands) {
            const bool is_point = function->name == "table" && operand.form == Expression::group;
            if (is_point && operand.operands.size() != 2) {
                source_.refuse(operand.place, "a point of a table is (x, y)");
            }
            for (const Expression& each :
                 is_point ? std::span(operand.operands) : std::span(&operand, 1)) {
                arguments.push_back({evaluate(each), each.place});
            }
        }
        draft_.graph.place = expression.place;
        const auto before = static_cast<int>(draft_.states.size());
        Call made(draft_, *function, std::move(arguments), expression.place, owner_);
        std::vector<Value> results{function->apply(made)};
        results.insert(results.end(), made.further_results.begin(), made.further_results.end());
        const int each = (static_cast<int>(draft_.states.size()) - before) / results[0].parts();
        for (int k = 0; first_states && each > 0 && k < results[0].parts(); ++k) {
            first_states->push_back(before + k * each);
        }
        // A number that is not finite takes its place from here.
        for (const Symbol part : {results[0].z.re, results[0].z.im})
            (void)part.node_in(draft_.graph);
        if (static_cast<std::size_t>(draft_.graph.size()) > limits::model_operations) {
            source_.refuse(
                expression.place,
                fmt::format("the model has more than the limit of {} operations; split it",
                            limits::model_operations));
        }
        return results;
    }

    const Declaration& model_;
    Draft& draft_;
    const Source& source_;
    std::vector<Equation> equations_;
    std::map<std::string, Binding> names_;
    std::string owner_;  ///< the name that the equation at hand defines
};

}  // namespace

std::vector<Given> translate(const Declaration& model, Draft& draft) {
    return Translator(model, draft).run();
}

}  // namespace gridwave::equations
