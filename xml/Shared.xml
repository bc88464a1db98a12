<!-- The part of AdaptiveFEMSolve and AdaptiveFEMGallery that is the same in both. A property stands for the
     option that its initial_string names. -->
<Shared>
  <OutputPort index="0" name="Solution"/>
  <OutputPort index="1" name="History"/>

  <IntVectorProperty name="Degree" command="SetNumber" initial_string="degree"
                     number_of_elements="1" default_values="2">
    <IntRangeDomain name="range" min="1" max="8"/>
    <Documentation>The polynomial degree of the triangles. Higher degrees reach a small error with far fewer
      unknowns. Example: 4 for six correct digits.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="MaxUnknowns" command="SetNumber" initial_string="max_unknowns"
                     number_of_elements="1" default_values="20000">
    <IntRangeDomain name="range" min="1"/>
    <Documentation>The run stops at the first phase that has this many nodes. Example: 200000.</Documentation>
  </IntVectorProperty>
  <DoubleVectorProperty name="Tolerance" command="SetNumber" initial_string="tolerance"
                        number_of_elements="1" default_values="0">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>The run also stops once the error estimate is this fraction of the solution's energy norm; 0
      turns that off. Example: 1e-3.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="MaxPhases" command="SetNumber" initial_string="max_phases"
                     number_of_elements="1" default_values="2000" panel_visibility="advanced">
    <IntRangeDomain name="range" min="1"/>
    <Documentation>The run also stops after this many phases. Example: 100, for a marking that takes small
      steps.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="MeasureErrors" command="SetNumber" initial_string="measure_errors"
                     number_of_elements="1" default_values="1" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>Measure the true errors where the exact solution is known, which can cost more than the
      solve. Example: off, when only the estimate matters.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="StopReason" command="GetStopReason" information_only="1" panel_visibility="default"
                        number_of_elements="1">
    <Documentation>Why the last run ended. Example: max_unknowns, which means that a tolerance was not
      reached.</Documentation>
  </StringVectorProperty>
  <PropertyGroup label="Accuracy">
    <Property name="Degree"/>
    <Property name="MaxUnknowns"/>
    <Property name="Tolerance"/>
    <Property name="MaxPhases"/>
    <Property name="MeasureErrors"/>
    <Property name="StopReason"/>
  </PropertyGroup>

  <IntVectorProperty name="PhasesAsTime" command="SetPhasesAsTime" number_of_elements="1" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>On: time step k shows phase k of the refinement, starting from the input mesh; press Play.
      Off: only the final phase is shown, and time is the input's. Example: off, for an input that changes with
      time.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="Marking" command="SetOption" initial_string="marking"
                        number_of_elements="1" default_values="growth">
    <StringListDomain name="choices">
      <String value="growth"/>
      <String value="uniform"/>
      <String value="bulk"/>
      <String value="threshold"/>
      <String value="extrapolation"/>
      <String value="wee"/>
      <String value="ace"/>
      <String value="modified_wee"/>
      <String value="modified_ace"/>
    </StringListDomain>
    <Documentation>Which triangles a phase divides. growth takes those with the largest indicators until the
      unknowns have grown by the factor Growth. bulk, threshold and extrapolation go by the sizes of the
      indicators, and wee and ace weigh the gain against the work. Example: uniform, to see what adapting gains.</Documentation>
  </StringVectorProperty>
  <DoubleVectorProperty name="Growth" command="SetNumber" initial_string="growth"
                        number_of_elements="1" default_values="2" panel_visibility="advanced">
    <DoubleRangeDomain name="range" min="1.01"/>
    <Documentation>The unknowns of a phase over those of the one before. Example: 1.2, for a smooth
      animation.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Marking" value="growth"/>
    </Hints>
  </DoubleVectorProperty>
  <DoubleVectorProperty name="Threshold" command="SetNumber" initial_string="threshold"
                        number_of_elements="1" default_values="0">
    <DoubleRangeDomain name="range" min="0" max="1"/>
    <Documentation>A phase divides the triangles whose indicator is above this share of the largest; 0 takes the
      share that one division leaves, which is the best. Example: 0.5.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Marking" value="threshold"/>
    </Hints>
  </DoubleVectorProperty>
  <DoubleVectorProperty name="BulkFraction" command="SetNumber" initial_string="bulk_fraction"
                        number_of_elements="1" default_values="0.5">
    <DoubleRangeDomain name="range" min="0.01" max="1"/>
    <Documentation>A phase divides the fewest triangles that hold this share of the squared error. Example: 0.8,
      for fewer and larger phases.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Marking" value="bulk"/>
    </Hints>
  </DoubleVectorProperty>
  <StringVectorProperty name="Indicator" command="SetOption" initial_string="indicator"
                        number_of_elements="1" default_values="hierarchical">
    <StringListDomain name="choices">
      <String value="hierarchical"/>
      <String value="sewell_exact"/>
      <String value="sewell_approximate"/>
      <String value="bank_sherman"/>
      <String value="bank_weiser"/>
      <String value="dirichlet_1_max"/>
      <String value="dirichlet_1_energy"/>
      <String value="dirichlet_5_max"/>
      <String value="dirichlet_5_energy"/>
      <String value="true_max"/>
      <String value="true_energy"/>
      <String value="storti"/>
    </StringListDomain>
    <Documentation>What steers the refinement. hierarchical, true_max and true_energy work at any degree, and the
      others need Degree 1. Example: hierarchical, the energy that dividing a triangle would add to the
      solution.</Documentation>
  </StringVectorProperty>
  <DoubleVectorProperty name="Norm" command="SetNumber" initial_string="norm"
                        number_of_elements="1" default_values="2">
    <DoubleRangeDomain name="range" min="0.05"/>
    <Documentation>The p of the norm L_p in which the error is to be small. A larger p draws the triangles to the
      worst places. Example: 1.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Indicator" value="storti"/>
    </Hints>
  </DoubleVectorProperty>
  <StringVectorProperty name="Division" command="SetOption" initial_string="division"
                        number_of_elements="1" default_values="newest_vertex">
    <StringListDomain name="choices">
      <String value="newest_vertex"/>
      <String value="longest_edge"/>
      <String value="hybrid"/>
      <String value="regular"/>
    </StringListDomain>
    <Documentation>How a triangle is divided. Only newest_vertex has multigrid; the others are solved directly.
      Example: regular, into four similar triangles.</Documentation>
  </StringVectorProperty>
  <StringVectorProperty name="Solver" command="SetOption" initial_string="solver"
                        number_of_elements="1" default_values="multigrid" panel_visibility="advanced">
    <StringListDomain name="choices">
      <String value="multigrid"/>
      <String value="direct"/>
    </StringListDomain>
    <Documentation>How the equations of a phase are solved. Example: direct, as a cross-check on
      multigrid.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="Cycles" command="SetNumber" initial_string="cycles"
                     number_of_elements="1" default_values="0" panel_visibility="advanced">
    <IntRangeDomain name="range" min="0"/>
    <Documentation>The number of plain V-cycles in each phase; 0 iterates until the algebraic error is well below
      the discretization error. Example: 1, the scheme of Mitchell's thesis.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Solver" value="multigrid"/>
    </Hints>
  </IntVectorProperty>
  <IntVectorProperty name="Threads" command="SetNumber" initial_string="threads"
                     number_of_elements="1" default_values="0" panel_visibility="advanced">
    <IntRangeDomain name="range" min="0"/>
    <Documentation>The number of threads; 0 uses every core. The results do not depend on it. Example: 1, on a
      shared machine.</Documentation>
  </IntVectorProperty>
  <PropertyGroup label="Strategy">
    <Property name="PhasesAsTime"/>
    <Property name="Marking"/>
    <Property name="Growth"/>
    <Property name="Threshold"/>
    <Property name="BulkFraction"/>
    <Property name="Indicator"/>
    <Property name="Norm"/>
    <Property name="Division"/>
    <Property name="Solver"/>
    <Property name="Cycles"/>
    <Property name="Threads"/>
  </PropertyGroup>

  <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
    <TimeStepsInformationHelper/>
    <Documentation>The time steps. Example: 0, 1, 2 for a run of three phases.</Documentation>
  </DoubleVectorProperty>

  <Hints>
    <Representation port="0" view="RenderView" type="AdaptiveFEMRepresentation"/>
    <RepresentationType port="0" view="RenderView" type="Surface With Edges"/>
    <View port="1" type="ConvergenceChartView"/>
    <PipelineIcon port="1" name="XYChartView"/>
  </Hints>
</Shared>
