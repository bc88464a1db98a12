<!-- The parts of AdaptiveFEMSolve and AdaptiveFEMGallery that are the same in both. scripts/options/panel.c puts
     the options' properties in place of the Options elements. ParaView joins groups that have the same label. -->
<Parts>
<Results>
  <StringVectorProperty name="Results" command="GetResults" information_only="1" panel_visibility="default"
                        number_of_elements="1">
    <Documentation>The final phase with its error, its quantities and its warnings, or why there is no answer.
      Example: loss = 3.5912 +/- 0.0021.</Documentation>
    <Hints>
      <Widget type="one_liner_wrapped"/>
    </Hints>
  </StringVectorProperty>
</Results>

<Shared>
  <OutputPort index="0" name="Solution"/>
  <OutputPort index="1" name="History"/>

  <Options before="Strategy"/>

  <StringVectorProperty name="StopReason" command="GetStopReason" information_only="1" panel_visibility="default"
                        number_of_elements="1">
    <Documentation>Why the last run ended. Example: max_unknowns, which means that a tolerance was not
      reached.</Documentation>
  </StringVectorProperty>
  <PropertyGroup label="Accuracy">
    <Property name="StopReason"/>
  </PropertyGroup>

  <IntVectorProperty name="PhasesAsTime" command="SetPhasesAsTime" number_of_elements="1" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>On: time step k shows phase k of the refinement, starting from the input mesh; press Play.
      A transient run has its frames at their times. Off: only the final phase is shown, and time is the input's. Example: off, for an input that changes with
      time.</Documentation>
  </IntVectorProperty>
  <PropertyGroup label="Strategy">
    <Property name="PhasesAsTime"/>
  </PropertyGroup>

  <Options/>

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
</Parts>
