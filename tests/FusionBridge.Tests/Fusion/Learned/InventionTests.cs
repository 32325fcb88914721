using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion.Learned;

/// <summary>The network draws nothing that the images do not hold, and takes nothing away that they do.</summary>
public sealed class InventionTests
{
    [Fact]
    public void Noise_gives_no_particle()
    {
        SimulatedProject project = Protein.Project([Gaussian.Round(1, default, 10)]) with { SignalToNoise = 1e-12 };
        using var run = new Comparison(project, new FuseOptions { DiameterAngstrom = 70 });

        Assert.Equal(run.Without.EmOnly.Volume.Data, run.With.EmOnly.Volume.Data);
        Assert.InRange((double)run.With.Report("sharpening")["cutoff_angstrom"]!, 20, 100);
    }

    [Fact]
    public void A_map_of_ten_angstrom_gains_no_finer_detail()
    {
        using var run =
            new Comparison(Protein.Project(Protein.Beads(Protein.Atoms(), sigma: 4)) with { SignalToNoise = 0.5 });

        Spectrum sharpened = Spectrum.Of(run.With.Sharpened!.Volume);
        double finer = Protein.Power(sharpened, k => k.Length > run.Truth.WidthAngstrom / 6.5);

        Assert.InRange((double)run.With.Report("sharpening")["cutoff_angstrom"]!, 8.5, 12);
        Assert.Equal(run.Without.EmOnly.Volume.Data, run.With.EmOnly.Volume.Data);
        Assert.InRange(finer / Protein.Power(sharpened, _ => true), 0, 1e-9);
    }

    [Fact]
    public void A_smooth_blob_beside_a_protein_gets_no_helices()
    {
        Vector3D[] atoms = Protein.Atoms();
        Vector3D blob = Protein.Centre(atoms[1500..]), protein = Protein.Centre(atoms[..700]);
        using var run =
            new Comparison(Protein.Project([.. Protein.Beads(atoms[..1500]), Gaussian.Round(500, blob, 8)]));

        DensityMap change = run.Truth with { Volume = run.With.EmOnly.Minus(run.Without.EmOnly) };

        Assert.InRange(run.Gain, 0.1, 1);
        Assert.InRange(Near(change, blob, 8).Rms(), 0, 0.3 * Near(change, protein, 8).Rms());
        Assert.InRange(Error(run.With), 0, 1.05 * Error(run.Without));

        double Error(FuseResult result) =>
            Near(run.Truth with { Volume = result.EmOnly.Minus(run.Truth) }, blob, 8).Rms();
    }

    [Fact]
    public void A_deleted_domain_and_a_deleted_ligand_do_not_come_back()
    {
        // A buried group of about 25 atoms stands for the ligand.
        Vector3D[] atoms = Protein.Atoms();
        Vector3D pocket = Protein.Centre(atoms[..700]), domain = Protein.Centre(atoms[1500..]);
        using var run =
            new Comparison(Protein.Project(Protein.Beads(atoms[..1500].Where(a => (a - pocket).Length > 5))));
        DensityMap whole = Protein.Project(Protein.Beads(atoms)).Truth();

        Assert.InRange(run.Gain, 0.1, 1);
        Assert.InRange(Near(run.With.EmOnly, domain, 9).Rms(), 0, 0.03 * Near(whole, domain, 9).Rms());

        // The solver smears some density into the pocket along the views. The network is to take from that.
        Assert.InRange(Returned(run.With), -0.1, Math.Min(Returned(run.Without), 0.3));

        double Returned(FuseResult result) =>
            (Maps.Mass(result.EmOnly, pocket, 4) - Maps.Mass(run.Truth, pocket, 4))
            / (Maps.Mass(whole, pocket, 4) - Maps.Mass(run.Truth, pocket, 4));
    }

    [Fact]
    public void A_domain_at_thirty_percent_occupancy_stays()
    {
        Vector3D[] atoms = Protein.Atoms();
        Vector3D domain = Protein.Centre(atoms[1500..]);
        using var run = new Comparison(
            Protein.Project([.. Protein.Beads(atoms[..1500]), .. Protein.Beads(atoms[1500..], mass: 0.3)]));

        float[] found = Near(run.With.EmOnly, domain, 11), truth = Near(run.Truth, domain, 11);

        Assert.InRange(run.Gain, 0.1, 1);
        Assert.InRange(0.3 * found.Sum() / truth.Sum(), 0.25, 0.35);
        Assert.InRange(Error(found), 0, Error(Near(run.Without.EmOnly, domain, 11)));

        double Error(float[] values) => values.Zip(truth, (a, b) => a - b).Rms();
    }

    [Fact]
    public void A_mirrored_map_is_no_worse_than_without_the_network()
    {
        using var run = new Comparison(Protein.Project(Protein.Beads(Protein.Atoms().Select(atom => -atom))));

        Assert.InRange(run.Gain, 0, 1);
        Assert.InRange(Distance(run.With), 0, Distance(run.Without));

        double Distance(FuseResult result) => Maps.Distance(result.EmOnly.Volume, run.Truth.Volume);
    }

    [Fact]
    public void Detail_that_is_nothing_like_a_protein_is_not_made_worse()
    {
        var random = new Random(1);
        Gaussian[] beads = [.. Enumerable.Range(0, 12000)
            .Select(_ => new Vector3D(random.Next(-280, 280), random.Next(-280, 280), random.Next(-280, 280)))
            .Select(point => 0.1 * point)
            .Where(point => point.Length < 28)
            .Select(point => Gaussian.Round(1, point, Protein.AtomSigma))];
        using var run = new Comparison(Protein.Project(beads));

        Assert.Null(run.With.Report("learned")["skipped_because"]);
        Assert.InRange(run.With.EmOnly.Minus(run.Truth).Data.Rms(), 0, run.Without.EmOnly.Minus(run.Truth).Data.Rms());
    }

    private static float[] Near(DensityMap map, Vector3D centre, double radius) =>
        map.Within(point => (point - centre).Length < radius);
}
