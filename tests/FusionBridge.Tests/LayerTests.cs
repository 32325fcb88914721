using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using ArchUnitNET.xUnitV3;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace FusionBridge.Tests;

/// <summary>The layers of ARCHITECTURE.md.</summary>
public sealed class LayerTests
{
    private static readonly Architecture Library =
        new ArchLoader().LoadAssembly(typeof(InputException).Assembly).Build();

    /// <summary>Besides these, each may use Numerics and the types at the library's top.</summary>
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Microscopy"] = [],
        ["Scattering"] = [],
        ["Formats"] = ["Microscopy", "Scattering"],
        ["Particles"] = ["Formats", "Microscopy"],
        ["Cluster"] = ["Microscopy"],
        ["Diagnostics"] = ["Microscopy", "Scattering"],
        ["Alignment"] = ["Diagnostics", "Microscopy"],
        ["Fusion"] = ["Alignment", "Diagnostics", "Microscopy", "Scattering"],
        ["Reports"] = ["Alignment", "Diagnostics", "Microscopy", "Scattering"],
        ["Simulation"] = ["Formats", "Microscopy", "Scattering"],
        ["Paper"] = ["Fusion", "Reports", "Simulation"],
    };

    public static TheoryData<string> Layers => [.. MayUse.Keys];

    [Theory]
    [MemberData(nameof(Layers))]
    public void A_layer_uses_only_those_below_it(string layer) => Forbid(
        Within(layer), $@"^FusionBridge\.(?!({string.Join('|', [layer, "Numerics", .. MayUse[layer]])})\b)");

    [Fact]
    public void Numerics_knows_nothing_else() => Forbid(Within("Numerics"), @"^FusionBridge(?!\.Numerics)");

    [Fact]
    public void The_types_at_the_top_know_only_Numerics() => Forbid("^FusionBridge$", @"^FusionBridge\.(?!Numerics)");

    [Fact]
    public void Every_layer_has_a_rule() => Assert.Equal(
        MayUse.Keys.Concat(["Numerics", "Workflows"]).Order(),
        Library.Namespaces.Select(space => space.FullName.Split('.'))
            .Where(parts => parts is ["FusionBridge", _, ..]).Select(parts => parts[1]).Distinct().Order());

    [Fact]
    public void The_library_names_no_flag_and_writes_to_no_console()
    {
        string[] sources = Directory.GetFiles(
            Path.Combine(External.RepositoryRoot, "src", "FusionBridge"), "*.cs", SearchOption.AllDirectories);
        string flags = string.Join('|', FusionBridge.Cli.Flags.All.Select(flag => flag.Name));

        Assert.InRange(sources.Length, 100, int.MaxValue);
        Assert.DoesNotContain(
            sources.SelectMany(File.ReadLines), line => Regex.IsMatch(line, $@"({flags})(?![\w-])|\bConsole\."));
    }

    private static string Within(string layer) => $@"^FusionBridge\.{layer}\b";

    private static void Forbid(string users, string used) => Types().That().ResideInNamespaceMatching(users)
        .Should().NotDependOnAny(Types().That().ResideInNamespaceMatching(used)).Check(Library);
}
