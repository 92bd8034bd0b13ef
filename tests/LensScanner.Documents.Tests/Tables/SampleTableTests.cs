using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Documents.Tests.Tables;

/// <summary>Which columns of an export become the inputs and the output of a calibration.</summary>
public class SampleTableTests
{
    private const string LabView = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n***End_of_Header***\t\n\t\n";
    private const string Segment = "Channels\t2\t\t\nSamples\t3\t3\t\nY_Unit_Label\tPa\tL/min\t\nDelta_X\t1.0\t1.0\t\n***End_of_Header***\t\t\t\nX_Value\tdP\tQ\tComment\n";

    [Theory]
    [InlineData("No.,dP [Pa],Q [L/min]\n1,10,95\n2,25,150\n4,50,212.125\n")]
    [InlineData("dP [Pa],Sample ID,Q [L/min]\n10,107,95\n25,103,150\n50,104,212.125\n")]
    [InlineData("i,dP [Pa],Q [L/min]\n0,10,95\n1,25,150\n2,50,212.125\n")]
    [InlineData("Date,Time,dP [Pa],Q [L/min]\n1.3.2024,9:59 AM,10,95\n1.3.2024,10:00 AM,25,150\n2 Mar 2024,10:01 AM,50,212.125\n")]
    [InlineData("t [s],dP [Pa],Q [L/min]\n0.5,10,95\n1.5,25,150\n9,50,212.125\n")]
    [InlineData("dP [Pa],Q [L/min],timestamp\n10,95,1709287260\n25,150,1709287320\n50,212.125,1709287380\n")]
    [InlineData("dP [Pa],dP_err,Q [L/min],sQ\n10,1,95,2\n25,1,150,2\n50,1,212.125,2\n")]
    [InlineData("dP [Pa],±,Q [L/min],±\n10,1,95,2\n25,1,150,2\n50,1,212.125,2\n")]
    [InlineData("Q,dP\nL/min,Pa\n95,10\n150,25\n212.125,50\n")]
    [InlineData(LabView + Segment + "\t10\t95\n\t25\t150\tagain\n\t50\t212.125\n")]
    [InlineData(LabView + Segment + "0\t10\t95\n1\t25\t150\n\t\n" + Segment + "0\t50\t212.125\n")]
    [InlineData(LabView + "Channels\t2\nY_Unit_Label\tPa\t\tL/min\n***End_of_Header***\nX_Value\tdP\tX_Value\tQ\tComment\n0\t10\t0\t95\n1\t25\t1\t150\n2\t50\t2\t212.125\n")]
    [InlineData("LabVIEW Measurement\t\nDecimal_Separator\t,\n***End_of_Header***\n" + Segment + "\t10\t95\n\t25\t150\n\t50\t212,125\n")]
    [InlineData("LabVIEW Measurement,\nSeparator,Comma\n***End_of_Header***,\nY_Unit_Label,Pa,L/min,\nX_Value,dP,Q,Comment\n,10,95\n,25,150\n,50,212.125\n")]
    [InlineData("\"TOA5\",\"bench\",\"CR1000\",\"4321\",\"OS\",\"CPU:flow\",\"77\",\"Table1\"\n\"TIMESTAMP\",\"RECORD\",\"dP\",\"Q\"\n\"TS\",\"RN\",\"Pa\",\"L/min\"\n\"\",\"\",\"Avg\",\"Smp\"\n"
        + "\"2024-03-01 10:01:00\",70,10,95\n\"2024-03-01 10:02:00\",71,25,150\n\"2024-03-01 10:03:00\",72,50,212.125\n")]
    [InlineData("\"Plot Title: bench\"\n\"#\",\"Date Time, GMT+01:00\",\"dP, Pa (LGR S/N: 1, SEN S/N: 1)\",\"Flow, L/min (LGR S/N: 1, SEN S/N: 2, LBL: Q)\",\"Stopped (LGR S/N: 1)\"\n"
        + "1,03/01/24 10:01:00 AM,10,95,\n2,03/01/24 10:02:00 AM,25,150,\n3,03/01/24 10:03:00 AM,50,212.125,\n4,03/01/24 10:03:09 AM,,,Logged\n")]
    [InlineData("#,Date-Time (CET),dP (Pa),Q (L/min),Button Down\n1,03/01/2024 10:01,10,95,\n2,03/01/2024 10:02,25,150,\n3,03/01/2024 10:03,50,212.125,\n")]
    [InlineData("dP\tQ\nPa\tL/min\nacross the orifice\treference\n10\t95\n25\t150\n50\t212.125\n--\t--\n")]
    [InlineData("Long Name\tdP\tQ\nUnits\tPa\tL/min\nComments\t\treference\n1\t10\t95\n2\t25\t150\n3\t50\t212.125\n")]
    [InlineData("A(X)\tB(Y)\ndP\tQ\nPa\tL/min\n10\t95\n25\t150\n50\t212.125\n")]
    [InlineData("Pos,dP [Pa],Q [L/min]\n1,10,95\n2,25,150\n3,50,212.125\n")]
    [InlineData("Time since start [s],dP [Pa],Q [L/min]\n0,10,95\n30,25,150\n61,50,212.125\n")]
    [InlineData("#,dP,Q\n,Pa,L/min\n1,10,95\n2,25,150\n3,50,212.125\n")]
    [InlineData("dP,Q\nPa,L/min\n----,----\n10,95\n25,150\n50,212.125\n====,====\n")]
    [InlineData("dP\tQ\nPa\tL/min\n--\t--\n10\t95\n25\t150\n50\t212.125\n")]
    [InlineData("TIMESTAMP,RECORD,dP,Q\nTS,RN,Pa,L/min\n,,Avg,Avg\n2024-03-01 10:01,1,10,95\n2024-03-01 10:02,2,25,150\n2024-03-01 10:03,3,50,212.125\n")]
    public void An_export_gives_the_same_points_as_the_plain_table(string text)
    {
        foreach (var samples in new[] { TableReaderTests.Read(text).ToSamples(null, null), TableReaderTests.Read(text, "dP", "Q").ToSamples("Q", ["dP"]) })
        {
            Assert.Equal("dP [Pa]", Assert.Single(samples.Inputs).Label);
            Assert.Equal("Q [L/min]", samples.Output.Label);
            Assert.Equal([10, 25, 50], samples.Inputs[0].Values);
            Assert.Equal([95, 150, 212.125], samples.Output.Values);
        }
    }

    [Theory]
    [InlineData("Q,dP\nSLPM,inH2O\n95,10\n150,25\n", "dP [inH2O] > Q [SLPM]")]
    [InlineData("Q,dP\nfirkins,ells\n95,10\n150,25\n", "dP [ells] > Q [firkins]")]
    [InlineData("signal,density\ncounts,kg/m^3\n95,10\n150,25\n", "signal [counts] > density [kg/m^3]")]
    [InlineData("1210,1450,Protein\n0.3,0.5,10\n0.4,0.6,12\n", "1210, 1450 > Protein")]
    [InlineData("Wheat\nSample,1210,1450,Protein\nA,0.3,0.5,10\nB,0.4,0.6,12\n", "1210, 1450 > Protein")]
    [InlineData("1210,1450,Protein\nAU,AU,%\n0.3,0.5,10\n0.4,0.6,12\n", "1210 [AU], 1450 [AU] > Protein [%]")]
    [InlineData("time [s],V\n1,5\n2,7\n3,8\n", "time [s] > V")]
    [InlineData("time [µs],T,Q\n1,20,5\n2,30,7\n3,20,8\n", "time [µs], T > Q")]
    [InlineData("J,time [h],Z\n1,0,5\n2,1,7\n3,2,8\n", "J, time [h] > Z")]
    [InlineData("x,T,y\n1,20,5\n2,30,7\n3,20,8\n", "x, T > y")]
    [InlineData("NO,T,Z\n10,20,5\n20,30,7\n50,20,8\n", "NO, T > Z")]
    [InlineData("dP,P,Q\n1,100,5\n2,101,7\n5,99,8\n", "dP, P > Q")]
    [InlineData("T,T_std,Q\n290,273,5\n300,288,7\n310,273,8\n", "T, T_std > Q")]
    [InlineData("UT,T,Q\n4,20,5\n9,30,7\n7,20,8\n", "UT, T > Q")]
    [InlineData("reading,error\n10,0.1\n20,0.3\n", "reading > error")]
    [InlineData("TOA5,bench\nTIMESTAMP,RECORD,Q_Avg,dP_Avg,dP_Std\nTS,RN,,Pa,Pa\n,,Avg,Avg,Std\n2024-03-01 10:01,1,95,10,0.1\n", "dP_Avg [Pa] > Q_Avg")]
    [InlineData("line,background,Z\n1200,20,5\n2500,30,7\n3100,20,8\n", "line, background > Z")]
    [InlineData("Input,Output\ncounts,mass\n95,10\n150,25\n", "counts > mass")]
    [InlineData("Reference,Meter\nQ,V\n95,10\n150,25\n", "V > Q")]
    [InlineData("Bench 2,Time,T,RH\n1,10:00,20,45\n2,10:01,22,41\n3,10:02,21,43\n", "T > RH")]
    [InlineData("dP\tQ\nPa\tL/min\n300 K\t300 K\n10\t95\n25\t150\n", "dP [Pa] > Q [L/min]")]
    public void Measured_quantities_keep_their_names_and_parts(string text, string parts)
    {
        var samples = TableReaderTests.Read(text).ToSamples(null, null);
        Assert.Equal(parts, $"{string.Join(", ", samples.Inputs.Select(input => input.Label))} > {samples.Output.Label}");
    }

    [Fact]
    public void An_empty_output_is_not_replaced_by_another_column() => Assert.Contains(
        "column 'Q' is empty", Assert.Throws<BadInputException>(() => TableReaderTests.Read("dP,T,Q\n1,20,\n3,25,\n").ToSamples(null, null)).Message);

    [Fact]
    public void Segments_with_different_units_are_not_joined()
    {
        var text = LabView + Segment + "\t10\t95\n" + Segment.Replace("Pa", "kPa", StringComparison.Ordinal) + "\t1\t950\n";
        Assert.Contains("other channels or units", Assert.Throws<BadInputException>(() => TableReaderTests.Read(text)).Message);
    }

    [Theory]
    [InlineData("x [Pa],x_err\n200,4", 4)]
    [InlineData("x [Pa],xerr [hPa]\n200,0.04", 4)]
    [InlineData("x,err(x)\n200,4", 4)]
    [InlineData("x,x (error)\n200,4", 4)]
    [InlineData("x,Uncertainty of x\n200,4", 4)]
    [InlineData("x,sigma_x\n200,4", 4)]
    [InlineData("x,SD x\n200,4", 4)]
    [InlineData("x,sX\n200,4", 4)]
    [InlineData("x,+/-\n200,4", 4)]
    [InlineData("x,u_x\n200,2%", 4)]
    [InlineData("x,u_x %\n200,2", 4)]
    [InlineData("x;u(x) [% rdg]\n200;0,5 %", 1)]
    [InlineData("x,u_rel(x) [%]\n200,2", 4)]
    [InlineData("x,u_x,x_err\n200,4,9", 4)]
    [InlineData("x,x_err\n200,-4", 0)]
    [InlineData("x,dx\n200,4", 0)]
    [InlineData("x,Ux\n200,150", 0)]
    [InlineData("x,u_x (k=1)\n200,4", 4)]
    [InlineData("x [Pa],s(x)\n200,4", 4)]
    [InlineData("x,δx\n200,4", 4)]
    [InlineData("x [Pa],u [Pa]\n200,4", 4)]
    [InlineData("x [Pa],u [m/s]\n200,4", 0)]
    public void An_uncertainty_is_read_under_other_names_and_units(string text, double pascals) =>
        Assert.Equal(pascals, Assert.Single(TableReaderTests.Read(text, "x").Uncertainties(Scale("Pa"))), 1e-12);

    [Theory]
    [InlineData("x,u_x\n45%,2%", "%", 45, 2)]
    [InlineData("x [%],u_x [%]\n45,2", "%", 45, 2)]
    [InlineData("x,u_x\n45%,2%", "", 0.45, 0.02)]
    [InlineData("x [inH2O],u_x [mmH2O]\n1,1", "Pa", 249.0889, 9.80665)]
    [InlineData("x [in],u_x [µm]\n1,10", "mm", 25.4, 0.01)]
    public void Readings_are_brought_to_the_unit_of_the_model(string text, string unit, double value, double uncertainty)
    {
        var table = TableReaderTests.Read(text, "x");

        Assert.Equal(value, table.Values(Scale(unit)).Values[0], 1e-4);
        Assert.Equal(uncertainty, table.Uncertainties(Scale(unit))[0], 1e-9);
    }

    [Theory]
    [InlineData("x,x_err,x_sd\n200,4,5", "more than one column that could be u_x")]
    [InlineData("x,u_x\n200,2%\n200,4", "only some cells")]
    [InlineData("x,u_x [Pa]\n200,2%", "is in per cent, but the column is in Pa")]
    [InlineData("x,u_x [%FS]\n200,2", "give both in one unit")]
    [InlineData("x,U(x) (k=2)\n200,2", "holds expanded uncertainties")]
    public void An_uncertainty_in_doubt_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => TableReaderTests.Read(text, "x").Uncertainties(Scale("Pa"))).Message);

    private static InputScale Scale(string unit) => new("x", unit, 0, 1000);
}
