<!-- ParaView's own displays and line chart under new names, which lets vtkSMAdaptiveFEMLook set them up. -->
<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <PVRepresentationProxy name="AdaptiveFEMRepresentation" class="vtkPVCompositeRepresentation"
                           base_proxygroup="representations" base_proxyname="UnstructuredGridRepresentation"
                           processes="client|renderserver|dataserver">
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
      </Hints>
    </PVRepresentationProxy>
    <ChartRepresentationProxy name="ConvergenceRepresentation" class="vtkConvergenceRepresentation"
                              base_proxygroup="representations" base_proxyname="XYChartRepresentation"
                              processes="client|renderserver|dataserver" post_creation="SetChartTypeToLine">
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
      </Hints>
    </ChartRepresentationProxy>
  </ProxyGroup>
  <ProxyGroup name="views">
    <ContextViewProxy name="ConvergenceChartView" label="Convergence Chart View" class="vtkPVXYChartView"
                      base_proxygroup="views" base_proxyname="XYChartView"
                      representation_name="ConvergenceRepresentation"
                      processes="client|renderserver|dataserver" post_creation="SetChartTypeToLine">
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
      </Hints>
    </ContextViewProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
